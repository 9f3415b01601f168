import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;

/**
 * Asks the JDK's Xerces. Each line of the given file is a schema, a tab, and a document or nothing.
 * Each line of the output is `accepted`, or else the reason for the refusal.
 */
public class Verdicts {
  public static void main(String[] arguments) throws Exception {
    Map<String, Schema> schemas = new HashMap<>();
    for (String line : Files.readAllLines(Path.of(arguments[0]))) {
      String[] paths = line.split("\t", -1);
      try {
        if (!schemas.containsKey(paths[0])) {
          schemas.put(paths[0], compile(paths[0]));
        }
        if (!paths[1].isEmpty()) {
          schemas.get(paths[0]).newValidator().validate(new StreamSource(new File(paths[1])));
        }
        System.out.println("accepted");
      } catch (Exception refusal) {
        System.out.println(refusal.toString().replaceAll("\\s+", " "));
      }
    }
  }

  static Schema compile(String path) throws Exception {
    SchemaFactory factory = SchemaFactory.newDefaultInstance();
    factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "file");
    factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "file");
    return factory.newSchema(new File(path));
  }
}
