import java.io.File;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.stream.StreamResult;
import javax.xml.transform.stream.StreamSource;

/** Takes folders, and in each applies s.xsl to a.xml with the JDK's own processor. */
public class Transform {
  public static void main(String[] folders) throws Exception {
    for (String folder : folders) {
      TransformerFactory.newDefaultInstance()
          .newTransformer(new StreamSource(new File(folder, "s.xsl")))
          .transform(
              new StreamSource(new File(folder, "a.xml")),
              new StreamResult(new File(folder, "jdk.xml")));
    }
  }
}
