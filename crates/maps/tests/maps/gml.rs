//! GML.

use approx::assert_relative_eq;
use tss::Link;

use crate::support::{case, convert, links, pair, rate_bps, read, refusal};

#[test]
fn the_case_has_four_links_with_their_lengths() {
    let text = case("three-nodes.gml");
    assert_eq!(links(&text, Link::name), ["A->B", "B->A", "B->C", "C->B"]);
    assert_eq!(links(&text, rate_bps), [1e8; 4]);
    // Two degrees of longitude at 50° north are 142.9 km.
    assert_relative_eq!(
        links(&text, Link::delay_s)[0],
        142.9 * 5e-6,
        max_relative = 1e-3
    );
}

#[test]
fn comments_entities_drawings_and_any_order_are_read() {
    let text = r#"# A comment with a [ and a "
        Creator "yFiles" Version 2.2
        graph
        [
            edge[source 1 target 2 graphics [ Line [ point [ x -1.5E+2 y .5 ] ] ]]
            node [ id 1 label "K&ouml;ln &#8211; &quot;AT&T&quot; &yuml;&#x21;" ]
            node [ label "] # \" LabelGraphics [ label "other" ] id 2 ]
            edge [ source 2 target 3 ] edge [ source 3 target 2 ] node [ id 3 ]
            directed 1
        ]"#;
    assert_eq!(
        links(text, Link::name),
        [r#"Köln – "AT&T" ÿ!->] # \"#, r"] # \->3", r"3->] # \"]
    );
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, words) in [
        (
            "graph [\n node [ label \"A\" ] ]",
            "line 2: the node has no id",
        ),
        (
            "graph [\n edge [ source 0 ] ]",
            "line 2: the edge has no target",
        ),
        (
            "graph [ node [ id 0 ]\n edge [ source 0 target 7 ] ]",
            "line 2: an edge ends at '7'",
        ),
        (
            "graph [ node [ id 0 ]\n node [ id 0 ] ]",
            "line 2: the node id '0'",
        ),
        (
            "graph [ node [ id 0\n node [ id 1 ] ] ]",
            "line 2: this node is inside the node of line 1",
        ),
        (
            "graph [\n node [ label id 0 ] ]",
            "line 2: 'label' has no number",
        ),
        (
            "graph [\n node [ id 0 lat 50,1 lon 2 ] ]",
            "line 2: the node's latitude is '50,1'",
        ),
        ("graph [\n 5 ]", "line 2: '5' stands where GML has a key"),
        (
            "graph [\n label \"A ]",
            "line 2: a text has no closing quote",
        ),
        ("graph [ ]\n]", "line 2: a ] closes no list"),
        ("graph [ ]\ngraph [ ]", "line 2: a second graph"),
        ("graph [ node [ id 0 ]", "cut short"),
        ("digraph { a -> b }", "not GraphML, GML"),
        ("\n", "empty"),
    ] {
        assert!(refusal(text).contains(words), "{}", refusal(text));
    }
    assert!(refusal(&pair("rate_bps -1")).contains("line 1: the edge from '0' to '1'"));
}

#[test]
fn lists_may_be_nested_to_any_depth() {
    let deep = "a [ ".repeat(100_000) + &"] ".repeat(100_000);
    assert_eq!(convert(&read(&pair(&deep))).scenario.links().len(), 2);
}
