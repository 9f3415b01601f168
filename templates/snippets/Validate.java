import java.io.File;
import javax.xml.XMLConstants;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;

public class Validate {
    public static void main(String[] args) throws Exception {
        System.setProperty("javax.xml.catalog.files", new File("catalog.xml").toURI().toString());
        System.setProperty("javax.xml.catalog.resolve", "continue");
        SchemaFactory factory = SchemaFactory.newInstance(XMLConstants.W3C_XML_SCHEMA_NS_URI);
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "file"); // no schema from the web
        factory.newSchema(new File({{ schema|literal }}))
            .newValidator()
            .validate(new StreamSource(new File({{ document|literal }})));
        System.out.println("valid");
    }
}
