<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="bricks" tilewidth="26" tileheight="11" tilecount="14" columns="7">
 <image source="bricks.png" width="182" height="22"/>
 <tile id="0">
  <properties>
   <property name="color" value="r"/>
   <property name="hits" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="1">
  <properties>
   <property name="color" value="o"/>
   <property name="hits" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="2">
  <properties>
   <property name="color" value="y"/>
   <property name="hits" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="3">
  <properties>
   <property name="color" value="g"/>
   <property name="hits" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="4">
  <properties>
   <property name="color" value="b"/>
   <property name="hits" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="5">
  <properties>
   <property name="color" value="p"/>
   <property name="hits" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="6">
  <properties>
   <property name="color" value="#"/>
   <property name="hits" type="int" value="0"/>
  </properties>
 </tile>
 <tile id="7">
  <properties>
   <property name="color" value="r"/>
   <property name="hits" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="8">
  <properties>
   <property name="color" value="o"/>
   <property name="hits" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="9">
  <properties>
   <property name="color" value="y"/>
   <property name="hits" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="10">
  <properties>
   <property name="color" value="g"/>
   <property name="hits" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="11">
  <properties>
   <property name="color" value="b"/>
   <property name="hits" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="12">
  <properties>
   <property name="color" value="p"/>
   <property name="hits" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="13">
  <properties>
   <property name="color" value="#"/>
   <property name="hits" type="int" value="0"/>
  </properties>
 </tile>
</tileset>
