<?xml version="1.0" encoding="UTF-8"?>
<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <title>What XML Schema 1.0 cannot say about a booking</title>
  <ns prefix="c" uri="urn:publicid:-:Example+University:XSD+Campus+Bookings+1.2:EN"/>

  <pattern>
    <rule context="c:booking">
      <let name="room" value="//c:rooms/*[@code = current()/@room]"/>
      <report id="room-too-small" test="c:attendance > $room/c:capacity/xs:integer(.)">
        The room <value-of select="@room"/> is too small for <value-of select="c:attendance"/> people.
      </report>
    </rule>
  </pattern>
</schema>
