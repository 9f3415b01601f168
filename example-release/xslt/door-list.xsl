<?xml version="1.0" encoding="UTF-8"?>
<!-- Turns a schedule into plain text: each room, and the titles of its bookings. -->
<xsl:stylesheet version="1.0"
                xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:c="urn:publicid:-:Example+University:XSD+Campus+Bookings+1.2:EN">
  <xsl:output method="text"/>

  <xsl:template match="/c:schedule">
    <xsl:for-each select="c:building/c:rooms/*">
      <xsl:value-of select="concat(@code, '&#10;')"/>
      <xsl:for-each select="/*/c:booking[@room = current()/@code][not(@status = 'cancelled')]">
        <xsl:value-of select="concat('  ', c:title, '&#10;')"/>
      </xsl:for-each>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
