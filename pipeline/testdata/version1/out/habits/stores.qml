<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
 <renderer-v2 type="singleSymbol" enableorderby="1">
  <orderby>
   <orderByClause asc="0" nullsFirst="0">&#34;observed&#34;</orderByClause>
  </orderby>
  <symbols>
   <symbol name="0" type="marker" alpha="1" clip_to_extent="1">
    <layer class="SimpleMarker" enabled="1" pass="0">
     <Option type="Map">
      <Option name="name" type="QString" value="triangle"></Option>
      <Option name="color" type="QString" value="29,39,51,255"></Option>
      <Option name="outline_color" type="QString" value="255,255,255,255"></Option>
      <Option name="outline_width" type="QString" value="0.26"></Option>
      <Option name="outline_width_unit" type="QString" value="MM"></Option>
      <Option name="size" type="QString" value="3.97"></Option>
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
         <Option name="expression" type="QString" value="max(3.17, 9.53 * sqrt(max(0, coalesce(&#34;observed&#34;, 0)) / 64))"></Option>
         <Option name="type" type="int" value="3"></Option>
        </Option>
       </Option>
      </Option>
     </data_defined_properties>
    </layer>
   </symbol>
  </symbols>
 </renderer-v2>
 <labeling type="simple">
  <settings>
   <text-style fieldName="id" isExpression="0" allowHtml="0" fontSize="9" fontSizeUnit="Point" fontWeight="75" textColor="29,39,51,255" textOpacity="1">
    <text-buffer bufferDraw="1" bufferSize="0.7" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"></text-buffer>
   </text-style>
   <placement placement="6" priority="9" dist="0.3" distUnits="MM" offsetType="1"></placement>
   <rendering drawLabels="1" obstacle="1" obstacleFactor="0.5"></rendering>
  </settings>
 </labeling>
</qgis>
