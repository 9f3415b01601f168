  <!-- The rest is the same for every migration: it copies the document, and applies the above. -->

  <!-- Given a computed name and a namespace, the JDK's processor makes up a prefix, and may use it
       twice. There, names are written alone, and take their namespaces from the declarations. -->
  <xsl:variable name="probe">
    <xsl:element name="{substring('x', 1)}" namespace="urn:x"/>
  </xsl:variable>
  <xsl:variable name="makes-up-prefixes">
    <xsl:if test="function-available('exsl:node-set')">
      <xsl:value-of select="substring-before(name(exsl:node-set($probe)/*), ':')"/>
    </xsl:if>
  </xsl:variable>

  <xsl:template match="comment() | processing-instruction()">
    <xsl:copy/>
  </xsl:template>

  <xsl:template match="*" name="element">
    <xsl:param name="local" select="local-name()"/>
    <xsl:variable name="namespace">
      <xsl:call-template name="element-namespace">
        <xsl:with-param name="local" select="$local"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="prefix">
      <xsl:if test="string($namespace) and contains(name(), ':')">
        <xsl:value-of select="concat(substring-before(name(), ':'), ':')"/>
      </xsl:if>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="string($makes-up-prefixes) and not(string($prefix))">
        <xsl:element name="{$local}">
          <xsl:call-template name="default-namespace">
            <xsl:with-param name="namespace" select="string($namespace)"/>
          </xsl:call-template>
          <xsl:call-template name="declarations">
            <xsl:with-param name="prefix" select="''"/>
          </xsl:call-template>
          <xsl:apply-templates select="@* | node()"/>
        </xsl:element>
      </xsl:when>
      <xsl:otherwise>
        <xsl:element name="{$prefix}{$local}" namespace="{$namespace}">
          <xsl:call-template name="declarations">
            <xsl:with-param name="prefix" select="string($prefix)"/>
          </xsl:call-template>
          <xsl:apply-templates select="@* | node()"/>
        </xsl:element>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Declares the default namespace, by a copy from $defaults or from the document. -->
  <xsl:template name="default-namespace">
    <xsl:param name="namespace"/>
    <xsl:if test="function-available('exsl:node-set')">
      <xsl:variable name="model" select="exsl:node-set($defaults)/*/*[namespace-uri() = $namespace]"/>
      <xsl:copy-of select="$model/namespace::*[not(name())]"/>
      <xsl:if test="not($model)">
        <xsl:copy-of select="namespace::*[not(name())]"/>
      </xsl:if>
    </xsl:if>
  </xsl:template>

  <xsl:template match="@*" name="attribute">
    <xsl:param name="local" select="local-name()"/>
    <xsl:param name="value" select="."/>
    <xsl:variable name="namespace">
      <xsl:if test="namespace-uri()">
        <xsl:call-template name="namespace"/>
      </xsl:if>
    </xsl:variable>
    <xsl:variable name="prefix">
      <xsl:if test="string($namespace)">
        <xsl:value-of select="concat(substring-before(name(), ':'), ':')"/>
      </xsl:if>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="string($makes-up-prefixes)">
        <xsl:attribute name="{$prefix}{$local}">
          <xsl:value-of select="$value"/>
        </xsl:attribute>
      </xsl:when>
      <xsl:otherwise>
        <xsl:attribute name="{$prefix}{$local}" namespace="{$namespace}">
          <xsl:value-of select="$value"/>
        </xsl:attribute>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Replaces a text, and keeps the spaces around it. -->
  <xsl:template name="text">
    <xsl:param name="value"/>
    <xsl:variable name="old" select="normalize-space()"/>
    <xsl:value-of select="concat(substring-before(., $old), $value, substring-after(., $old))"/>
  </xsl:template>

  <!-- Values such as xsi:type use prefixes, so each declaration is kept. XSLT 1.0 cannot make a
       namespace node, so a moved one is copied from a temporary element. -->
  <xsl:template name="declarations">
    <xsl:param name="prefix"/>
    <xsl:variable name="inherited" select="../namespace::*"/>
    <xsl:variable name="default" select="string(namespace::*[not(name())])"/>
    <xsl:if test="string($makes-up-prefixes) and $prefix and $default
                  and not($inherited[not(name())][. = $default])">
      <xsl:variable name="new">
        <xsl:call-template name="namespace">
          <xsl:with-param name="old" select="$default"/>
        </xsl:call-template>
      </xsl:variable>
      <xsl:call-template name="default-namespace">
        <xsl:with-param name="namespace" select="string($new)"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:variable name="with-default" select="$prefix and not(string($makes-up-prefixes))"/>
    <xsl:for-each select="namespace::*[name() != 'xml'][name() or $with-default]">
      <xsl:if test="not($inherited[name() = name(current())][. = current()])">
        <xsl:variable name="new">
          <xsl:call-template name="namespace">
            <xsl:with-param name="old" select="string(.)"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:choose>
          <xsl:when test="not(string($new))"/>
          <xsl:when test="$new = .">
            <xsl:copy-of select="."/>
          </xsl:when>
          <xsl:when test="function-available('exsl:node-set')">
            <xsl:variable name="temporary">
              <xsl:element name="{name()}{substring(':', 1, string-length(name()))}x" namespace="{$new}"/>
            </xsl:variable>
            <xsl:copy-of select="exsl:node-set($temporary)/*/namespace::*[. = $new]"/>
          </xsl:when>
        </xsl:choose>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="@xsi:schemaLocation | @xsi:noNamespaceSchemaLocation">
    <xsl:variable name="namespace">
      <xsl:call-template name="namespace">
        <xsl:with-param name="old" select="''"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="location">
      <xsl:call-template name="location">
        <xsl:with-param name="namespace" select="''"/>
        <xsl:with-param name="old" select="normalize-space(../@xsi:noNamespaceSchemaLocation)"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="pairs">
      <xsl:call-template name="pairs">
        <xsl:with-param name="rest" select="normalize-space(../@xsi:schemaLocation)"/>
      </xsl:call-template>
      <xsl:if test="string($namespace) and string($location)">
        <xsl:value-of select="concat($namespace, ' ', $location)"/>
      </xsl:if>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="local-name() = 'schemaLocation' or string($namespace)">
        <xsl:call-template name="attribute">
          <xsl:with-param name="local" select="'schemaLocation'"/>
          <xsl:with-param name="value" select="normalize-space($pairs)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="attribute">
          <xsl:with-param name="value" select="$location"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The pairs of a namespace and a location in xsi:schemaLocation. -->
  <xsl:template name="pairs">
    <xsl:param name="rest"/>
    <xsl:variable name="namespace" select="substring-before($rest, ' ')"/>
    <xsl:variable name="after" select="substring-after($rest, ' ')"/>
    <xsl:choose>
      <xsl:when test="$namespace">
        <xsl:variable name="new">
          <xsl:call-template name="namespace">
            <xsl:with-param name="old" select="$namespace"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:value-of select="$new"/>
        <xsl:if test="not(string($new))">
          <xsl:value-of select="$namespace"/>
        </xsl:if>
        <xsl:text> </xsl:text>
        <xsl:call-template name="location">
          <xsl:with-param name="namespace" select="$namespace"/>
          <xsl:with-param name="old" select="substring-before(concat($after, ' '), ' ')"/>
        </xsl:call-template>
        <xsl:text> </xsl:text>
        <xsl:call-template name="pairs">
          <xsl:with-param name="rest" select="substring-after($after, ' ')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="concat($rest, ' ')"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The folder and file names of a location, one by one. -->
  <xsl:template name="segments">
    <xsl:param name="namespace"/>
    <xsl:param name="rest"/>
    <xsl:call-template name="segment">
      <xsl:with-param name="namespace" select="$namespace"/>
      <xsl:with-param name="old" select="substring-before(concat($rest, '/'), '/')"/>
    </xsl:call-template>
    <xsl:if test="contains($rest, '/')">
      <xsl:text>/</xsl:text>
      <xsl:call-template name="segments">
        <xsl:with-param name="namespace" select="$namespace"/>
        <xsl:with-param name="rest" select="substring-after($rest, '/')"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- Replaces the first of the pairs "old=new " in $versions that $name holds, and not as a part
       of a longer number. -->
  <xsl:template name="version">
    <xsl:param name="name"/>
    <xsl:param name="versions"/>
    <xsl:variable name="old" select="substring-before($versions, '=')"/>
    <xsl:variable name="new" select="substring-after(substring-before($versions, ' '), '=')"/>
    <xsl:variable name="before" select="substring-before($name, $old)"/>
    <xsl:variable name="after" select="substring-after($name, $old)"/>
    <xsl:variable name="around" select="translate(concat($before, '|', $after), '123456789', '000000000')"/>
    <xsl:choose>
      <xsl:when test="not($old)">
        <xsl:value-of select="$name"/>
      </xsl:when>
      <xsl:when test="contains($name, $old) and not(contains($around, '0|') or contains($around, '0.|')
                      or contains($around, '|0') or contains($around, '|.0'))">
        <xsl:value-of select="concat($before, $new, $after)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="version">
          <xsl:with-param name="name" select="$name"/>
          <xsl:with-param name="versions" select="substring-after($versions, ' ')"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
