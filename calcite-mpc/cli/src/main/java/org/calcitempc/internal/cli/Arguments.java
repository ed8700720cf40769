package org.calcitempc.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Puts the arguments of the process in the form that the parser takes. */
final class Arguments {
  private Arguments() {}

  static String[] prepare(String[] args, CommandLine mpc) {
    List<String> words = new ArrayList<>(isGarbled(args) ? reread(args, mpc) : List.of(args));
    // SQL may begin with a comment, which would pass for a flag.
    words.replaceAll(word -> word.matches("(?s)--[^=\\s]*+\\s.*") ? " " + word : word);
    // Flags may come before the subcommand: mpc --engine spark query ...
    int i = 0;
    while (i < words.size() && words.get(i).matches("--(?!help$|version$).+")) {
      i += words.get(i).contains("=") ? 1 : 2;
    }
    if (i < words.size() && mpc.getSubcommands().containsKey(words.get(i))) {
      Collections.rotate(words.subList(0, i + 1), 1);
    }
    return words.toArray(String[]::new);
  }

  /** In an ASCII locale the JVM replaces other characters, which would change what SQL means. */
  private static boolean isGarbled(String[] args) {
    return !"UTF-8".equals(System.getProperty("sun.jnu.encoding"))
        && Arrays.stream(args).anyMatch(arg -> arg.indexOf(0xFFFD) >= 0);
  }

  private static List<String> reread(String[] args, CommandLine mpc) {
    String problem =
        "An argument is not valid in this locale. Set LC_ALL=C.UTF-8, or give the SQL with -f.";
    try {
      String line = Files.readString(Path.of("/proc/self/cmdline"), UTF_8);
      List<String> all = List.of(line.substring(0, line.length() - 1).split("\0", -1));
      List<String> own = all.subList(Math.max(0, all.size() - args.length), all.size());
      if (ascii(own).equals(ascii(List.of(args)))) {
        return own;
      }
    } catch (IOException e) {
      throw new ParameterException(mpc, problem);
    }
    throw new ParameterException(mpc, problem);
  }

  private static List<String> ascii(List<String> words) {
    return words.stream().map(word -> word.replaceAll("\\P{ASCII}", "")).toList();
  }
}
