//! A sound service in each style, for tests to break.

use crate::support::Scratch;

pub const WSDL: &str = "desk.wsdl";

/// A project of one WSDL 1.1 document, in which `d` is its own prefix.
pub fn project(body: &str) -> Scratch {
    let manifest = "[package]\nname = 't'\nversion = '1.0.0'\nlicense = 'MIT'\n\
        [schemas]\nwsdl = ['desk.wsdl']\n";
    Scratch::new(&[
        ("xsdpack.toml", manifest),
        (WSDL, &definitions("urn:desk", body)),
    ])
}

pub fn definitions(namespace: &str, body: &str) -> String {
    format!(
        "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' targetNamespace='{namespace}'
  xmlns:wsdl='http://schemas.xmlsoap.org/wsdl/' xmlns:soap='http://schemas.xmlsoap.org/wsdl/soap/'
  xmlns:enc='http://schemas.xmlsoap.org/soap/encoding/' xmlns:xs='http://www.w3.org/2001/XMLSchema'
  xmlns:d='urn:desk' xmlns:o='urn:other'>{body}</definitions>"
    )
}

pub fn document_literal() -> Scratch {
    project(
        "
<types><xs:schema targetNamespace='urn:desk' elementFormDefault='qualified'>
  <xs:element name='Ask' type='xs:int'/><xs:element name='Answer' type='xs:date'/>
  <xs:element name='Cancel' type='xs:string'/><xs:element name='Spare' type='xs:string'/>
  <xs:element name='Ticket' type='xs:int'/><xs:element name='Busy' type='xs:duration'/>
</xs:schema></types>
<message name='AskIn'><part name='body' element='d:Ask'/><part name='ticket' element='d:Ticket'/></message>
<message name='AskOut'><part name='body' element='d:Answer'/></message>
<message name='CancelIn'><part name='body' element='d:Cancel'/></message>
<message name='BusyFault'><part name='body' element='d:Busy'/></message>
<portType name='Desk'>
  <operation name='Ask'><input message='d:AskIn'/><output message='d:AskOut'/><fault name='Busy' message='d:BusyFault'/></operation>
  <operation name='Cancel'><input message='d:CancelIn'/></operation>
</portType>
<binding name='DeskSoap' type='d:Desk'>
  <soap:binding style='document' transport='http://schemas.xmlsoap.org/soap/http'/>
  <operation name='Ask'><soap:operation soapAction='urn:ask'/>
    <input><soap:body use='literal' parts='body'/><soap:header message='d:AskIn' part='ticket' use='literal'/></input>
    <output><soap:body use='literal'/></output>
    <fault name='Busy'><soap:fault name='Busy' use='literal'/></fault>
  </operation>
  <operation name='Cancel'><soap:operation soapAction='urn:cancel'/><input><soap:body use='literal'/></input></operation>
</binding>
<service name='Help'><port name='Main' binding='d:DeskSoap'><soap:address location='https://example.org/desk'/></port></service>
",
    )
}

/// `usage` is `literal` or `encoded`.
pub fn rpc(usage: &str) -> Scratch {
    project(&format!(
        "
<types><xs:schema targetNamespace='urn:desk'>
  <xs:complexType name='Seat'><xs:sequence>
    <xs:element name='row' type='xs:int'/><xs:element name='note' type='xs:string' minOccurs='0'/>
  </xs:sequence></xs:complexType>
  <xs:complexType name='Guest'><xs:all><xs:element name='age' type='xs:long'/></xs:all></xs:complexType>
  <xs:complexType name='Guests'><xs:complexContent><xs:restriction base='enc:Array'>
    <xs:attribute ref='enc:arrayType' wsdl:arrayType='d:Guest[]'/>
  </xs:restriction></xs:complexContent></xs:complexType>
</xs:schema></types>
<message name='In'><part name='count' type='xs:int'/><part name='seat' type='d:Seat'/></message>
<message name='Out'><part name='guests' type='d:Guests'/></message>
<portType name='Desk'><operation name='Book'><input message='d:In'/><output message='d:Out'/></operation></portType>
<binding name='DeskSoap' type='d:Desk'>
  <soap:binding style='rpc' transport='http://schemas.xmlsoap.org/soap/http'/>
  <operation name='Book'>
    <input><soap:body use='{usage}' namespace='urn:other'/></input>
    <output><soap:body use='{usage}' namespace='urn:other'/></output>
  </operation>
</binding>
"
    ))
}

pub fn version_2() -> Scratch {
    let project = project("");
    project.write(
        WSDL,
        "<description xmlns='http://www.w3.org/ns/wsdl' targetNamespace='urn:desk'
  xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:w='http://www.w3.org/ns/wsdl/soap'
  xmlns:d='urn:desk' xmlns:o='urn:other'>
<types><xs:schema targetNamespace='urn:desk'>
  <xs:element name='Ask' type='xs:int'/><xs:element name='Ticket' type='xs:int'/>
  <xs:element name='Busy' type='xs:duration'/>
</xs:schema></types>
<interface name='Base'><fault name='Busy' element='d:Busy'/></interface>
<interface name='Desk' extends='d:Base'>
  <operation name='Ask'><input element='d:Ask'/><output element='#none'/><outfault ref='d:Busy'/></operation>
</interface>
<binding name='DeskSoap' interface='d:Desk' type='http://www.w3.org/ns/wsdl/soap' w:protocol='urn:http'>
  <fault ref='d:Busy' w:code='d:Late'/>
  <operation ref='d:Ask' w:action='urn:ask'><input><w:header element='d:Ticket' required='true'/></input></operation>
</binding>
<service name='Help' interface='d:Desk'><endpoint name='Main' binding='d:DeskSoap'/></service>
</description>",
    );
    project
}

pub const SOAP_1_1: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub const SOAP_1_2: &str = "http://www.w3.org/2003/05/soap-envelope";

/// The headers stand on line 3, and the body on line 4.
pub fn envelope(namespace: &str, headers: &str, body: &str) -> String {
    format!(
        "<e:Envelope xmlns:e='{namespace}' xmlns:d='urn:desk' xmlns:o='urn:other'
  xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>
<e:Header>{headers}</e:Header>
<e:Body>{body}</e:Body></e:Envelope>"
    )
}
