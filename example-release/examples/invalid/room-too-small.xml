<?xml version="1.0" encoding="UTF-8"?>
<!-- A room must hold all who are expected. -->
<schedule xmlns="urn:publicid:-:Example+University:XSD+Campus+Bookings+1.2:EN"
          term="2027-spring" published="2026-12-14T09:00:00Z">
  <building code="ART">
    <name xml:lang="en">Arts Centre</name>
    <rooms>
      <seminarRoom code="ART-1.02">
        <capacity>40</capacity>
      </seminarRoom>
    </rooms>
  </building>
  <booking reference="B004630" room="ART-1.02">
    <title xml:lang="en">Choir rehearsal</title>
    <organiser costCentre="70230">
      <unit>University Choir</unit>
      <email>choir@example.org</email>
    </organiser>
    <weekly day="sat" from="10:00:00" until="12:30:00"/>
    <attendance>55</attendance>
  </booking>
</schedule>
