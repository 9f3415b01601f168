<depot places="3" checked="2024-05-01T08:00:00Z">
  <address><line>Unit 4</line><town>Ely</town><line>Mill Lane</line><link>depot.html</link></address>
  <x xmlns="urn:x"/>
  <vehicle kind="bike"><frame>1.5</frame><gears>8</gears></vehicle>
  <vehicle kind="van"><frame>0</frame><empty>900</empty><laden>1400</laden><loan>PT4H</loan></vehicle>
  <vehicle kind="bike"><frame>7</frame></vehicle>
  <hours from="8" to="17" lunch="12:30:00" day="Monday"/>
  <notes><first>true</first><second>2024-02-29</second><other>12:00:00</other></notes>
</depot>
