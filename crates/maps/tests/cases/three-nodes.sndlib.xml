<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><granularity>5min</granularity><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="A"><coordinates><x>10.0</x><y>50.0</y></coordinates></node>
   <node id="B"><coordinates><x>12.0</x><y>50.0</y></coordinates></node>
   <node id="C"><coordinates><x>11.0</x><y>52.0</y></coordinates></node>
  </nodes>
  <links>
   <link id="AB">
    <source>A</source><target>B</target>
    <preInstalledModule><capacity>100.0</capacity><cost>0.0</cost></preInstalledModule>
    <additionalModules><addModule><capacity>400.0</capacity><cost>9.0</cost></addModule></additionalModules>
   </link>
   <link id="BC">
    <source>B</source><target>C</target>
    <preInstalledModule><capacity>100.0</capacity><cost>0.0</cost></preInstalledModule>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="A_C"><source>A</source><target>C</target><demandValue> 40.0 </demandValue></demand>
  <demand id="B_C"><source>B</source><target>C</target><routingUnit>2</routingUnit><demandValue>15.0</demandValue></demand>
 </demands>
</network>
