package org.calcitempc.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;
import picocli.CommandLine;

class LoadCurvesTest {
  @Test
  void drawsAPanelForEachQuery(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("load.svg");
    int status =
        new CommandLine(new LoadCurves())
            .execute("--queries", "T_2,C_3", "--size", "900", "--output", file.toString());
    assertThat(status).isZero();
    Document svg = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(file.toFile());
    assertThat(svg.getElementsByTagName("g").getLength()).isEqualTo(2);
    assertThat(svg.getElementsByTagName("g").item(1).getTextContent())
        .contains("C_3 ψ* = 2, ρ* = 3/2");
  }
}
