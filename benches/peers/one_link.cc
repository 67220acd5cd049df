// Endless TCP flows over one link in ns-3, without monitors. It prints their goodput in packets a
// second. compare_ns3.py builds it, and passes the TCP's and the queue's settings as attributes.
#include <iostream>

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/traffic-control-module.h"

using namespace ns3;

int main(int argc, char** argv) {
    // With the headers of TCP, IP and PPP this makes 1,500 bytes.
    const uint32_t payload = 1458;
    std::string queue;
    uint32_t flows = 1;
    double warmup = 0, duration = 0, spread = 0;
    CommandLine line;
    line.AddValue("queue", "the type of the queue disc", queue);
    line.AddValue("flows", "how many", flows);
    line.AddValue("spread", "the time within which they start", spread);
    line.AddValue("warmup", "when counting begins", warmup);
    line.AddValue("duration", "when it ends", duration);
    line.Parse(argc, argv);
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(payload));

    NodeContainer ends(2);
    PointToPointHelper wire;
    wire.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("1p"));
    NetDeviceContainer devices = wire.Install(ends);
    InternetStackHelper().Install(ends);
    TrafficControlHelper discipline;
    discipline.SetRootQueueDisc(queue);
    discipline.Install(devices);
    Ipv4InterfaceContainer interfaces = Ipv4AddressHelper("192.0.2.0", "255.255.255.0").Assign(devices);

    InetSocketAddress receiver(interfaces.GetAddress(1), 5000);
    auto sink = DynamicCast<PacketSink>(PacketSinkHelper("ns3::TcpSocketFactory", receiver).Install(ends.Get(1)).Get(0));
    BulkSendHelper sender("ns3::TcpSocketFactory", receiver);
    sender.SetAttribute("SendSize", UintegerValue(16 * payload));
    for (uint32_t flow = 0; flow < flows; flow++) {
        sender.Install(ends.Get(0)).Start(Seconds(spread * flow / flows));
    }

    Simulator::Stop(Seconds(warmup));
    Simulator::Run();
    uint64_t before = sink->GetTotalRx();
    Simulator::Stop(Seconds(duration - warmup));
    Simulator::Run();
    std::cout << (sink->GetTotalRx() - before) / (duration - warmup) / payload << std::endl;
    Simulator::Destroy();
}
