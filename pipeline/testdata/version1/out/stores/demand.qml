<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
 <renderer-v2 type="graduatedSymbol" enableorderby="1" attr="&#34;share&#34;" graduatedMethod="GraduatedColor">
  <ranges>
   <range lower="0.3315924875793344" upper="0.4" label="up to 40%" symbol="0" render="true"></range>
   <range lower="0.4" upper="0.5" label="40% to 50%" symbol="1" render="true"></range>
   <range lower="0.5" upper="0.6" label="50% to 60%" symbol="2" render="true"></range>
   <range lower="0.6" upper="0.7" label="60% to 70%" symbol="3" render="true"></range>
   <range lower="0.7" upper="0.7113992071607433" label="over 70%" symbol="4" render="true"></range>
  </ranges>
  <orderby>
   <orderByClause asc="0" nullsFirst="0">&#34;weight&#34;</orderByClause>
  </orderby>
  <symbols>
   <symbol name="0" type="marker" alpha="1" clip_to_extent="1">
    <layer class="SimpleMarker" enabled="1" pass="0">
     <Option type="Map">
      <Option name="name" type="QString" value="circle"></Option>
      <Option name="color" type="QString" value="227,238,244,217"></Option>
      <Option name="outline_color" type="QString" value="43,88,120,255"></Option>
      <Option name="outline_width" type="QString" value="0.16"></Option>
      <Option name="outline_width_unit" type="QString" value="MM"></Option>
      <Option name="size" type="QString" value="2.38"></Option>
      <Option name="size_unit" type="QString" value="MM"></Option>
      <Option name="scale_method" type="QString" value="diameter"></Option>
      <Option name="joinstyle" type="QString" value="round"></Option>
     </Option>
     <data_defined_properties>
      <Option type="Map">
       <Option name="name" type="QString" value=""></Option>
       <Option name="type" type="QString" value="collection"></Option>
       <Option name="properties" type="Map">
        <Option name="size" type="Map">
         <Option name="active" type="bool" value="true"></Option>
         <Option name="expression" type="QString" value="max(1.32, 9 * sqrt(max(0, coalesce(&#34;weight&#34;, 0)) / 1200))"></Option>
         <Option name="type" type="int" value="3"></Option>
        </Option>
       </Option>
      </Option>
     </data_defined_properties>
    </layer>
   </symbol>
   <symbol name="1" type="marker" alpha="1" clip_to_extent="1">
    <layer class="SimpleMarker" enabled="1" pass="0">
     <Option type="Map">
      <Option name="name" type="QString" value="circle"></Option>
      <Option name="color" type="QString" value="169,207,226,217"></Option>
      <Option name="outline_color" type="QString" value="43,88,120,255"></Option>
      <Option name="outline_width" type="QString" value="0.16"></Option>
      <Option name="outline_width_unit" type="QString" value="MM"></Option>
      <Option name="size" type="QString" value="2.38"></Option>
      <Option name="size_unit" type="QString" value="MM"></Option>
      <Option name="scale_method" type="QString" value="diameter"></Option>
      <Option name="joinstyle" type="QString" value="round"></Option>
     </Option>
     <data_defined_properties>
      <Option type="Map">
       <Option name="name" type="QString" value=""></Option>
       <Option name="type" type="QString" value="collection"></Option>
       <Option name="properties" type="Map">
        <Option name="size" type="Map">
         <Option name="active" type="bool" value="true"></Option>
         <Option name="expression" type="QString" value="max(1.32, 9 * sqrt(max(0, coalesce(&#34;weight&#34;, 0)) / 1200))"></Option>
         <Option name="type" type="int" value="3"></Option>
        </Option>
       </Option>
      </Option>
     </data_defined_properties>
    </layer>
   </symbol>
   <symbol name="2" type="marker" alpha="1" clip_to_extent="1">
    <layer class="SimpleMarker" enabled="1" pass="0">
     <Option type="Map">
      <Option name="name" type="QString" value="circle"></Option>
      <Option name="color" type="QString" value="98,165,205,217"></Option>
      <Option name="outline_color" type="QString" value="43,88,120,255"></Option>
      <Option name="outline_width" type="QString" value="0.16"></Option>
      <Option name="outline_width_unit" type="QString" value="MM"></Option>
      <Option name="size" type="QString" value="2.38"></Option>
      <Option name="size_unit" type="QString" value="MM"></Option>
      <Option name="scale_method" type="QString" value="diameter"></Option>
      <Option name="joinstyle" type="QString" value="round"></Option>
     </Option>
     <data_defined_properties>
      <Option type="Map">
       <Option name="name" type="QString" value=""></Option>
       <Option name="type" type="QString" value="collection"></Option>
       <Option name="properties" type="Map">
        <Option name="size" type="Map">
         <Option name="active" type="bool" value="true"></Option>
         <Option name="expression" type="QString" value="max(1.32, 9 * sqrt(max(0, coalesce(&#34;weight&#34;, 0)) / 1200))"></Option>
         <Option name="type" type="int" value="3"></Option>
        </Option>
       </Option>
      </Option>
     </data_defined_properties>
    </layer>
   </symbol>
   <symbol name="3" type="marker" alpha="1" clip_to_extent="1">
    <layer class="SimpleMarker" enabled="1" pass="0">
     <Option type="Map">
      <Option name="name" type="QString" value="circle"></Option>
      <Option name="color" type="QString" value="45,114,174,217"></Option>
      <Option name="outline_color" type="QString" value="43,88,120,255"></Option>
      <Option name="outline_width" type="QString" value="0.16"></Option>
      <Option name="outline_width_unit" type="QString" value="MM"></Option>
      <Option name="size" type="QString" value="2.38"></Option>
      <Option name="size_unit" type="QString" value="MM"></Option>
      <Option name="scale_method" type="QString" value="diameter"></Option>
      <Option name="joinstyle" type="QString" value="round"></Option>
     </Option>
     <data_defined_properties>
      <Option type="Map">
       <Option name="name" type="QString" value=""></Option>
       <Option name="type" type="QString" value="collection"></Option>
       <Option name="properties" type="Map">
        <Option name="size" type="Map">
         <Option name="active" type="bool" value="true"></Option>
         <Option name="expression" type="QString" value="max(1.32, 9 * sqrt(max(0, coalesce(&#34;weight&#34;, 0)) / 1200))"></Option>
         <Option name="type" type="int" value="3"></Option>
        </Option>
       </Option>
      </Option>
     </data_defined_properties>
    </layer>
   </symbol>
   <symbol name="4" type="marker" alpha="1" clip_to_extent="1">
    <layer class="SimpleMarker" enabled="1" pass="0">
     <Option type="Map">
      <Option name="name" type="QString" value="circle"></Option>
      <Option name="color" type="QString" value="20,64,122,217"></Option>
      <Option name="outline_color" type="QString" value="43,88,120,255"></Option>
      <Option name="outline_width" type="QString" value="0.16"></Option>
      <Option name="outline_width_unit" type="QString" value="MM"></Option>
      <Option name="size" type="QString" value="2.38"></Option>
      <Option name="size_unit" type="QString" value="MM"></Option>
      <Option name="scale_method" type="QString" value="diameter"></Option>
      <Option name="joinstyle" type="QString" value="round"></Option>
     </Option>
     <data_defined_properties>
      <Option type="Map">
       <Option name="name" type="QString" value=""></Option>
       <Option name="type" type="QString" value="collection"></Option>
       <Option name="properties" type="Map">
        <Option name="size" type="Map">
         <Option name="active" type="bool" value="true"></Option>
         <Option name="expression" type="QString" value="max(1.32, 9 * sqrt(max(0, coalesce(&#34;weight&#34;, 0)) / 1200))"></Option>
         <Option name="type" type="int" value="3"></Option>
        </Option>
       </Option>
      </Option>
     </data_defined_properties>
    </layer>
   </symbol>
  </symbols>
 </renderer-v2>
</qgis>
