<?xml version="1.0"?>
<!-- before --><?first one two?>
<order xmlns:p="urn:p" id="o1" date="2024-02-29" xml:lang="en-GB">
  <line id="a" n="2" ref="c"><price>10.50</price><note>one <b>two</b><!-- c --> three</note></line>
  <line id="b" n="10" ref="a" p:gift="true"><price>0.1</price><price>0.2</price></line>
  <group><line id="c" n="1" ref="x" xml:id="third"><price> 1000000 </price></line><p:line id="d"/></group>
  <text>  a&#160;b   c </text><empty/><flag>1</flag><word>abc</word><?second?>
</order>
