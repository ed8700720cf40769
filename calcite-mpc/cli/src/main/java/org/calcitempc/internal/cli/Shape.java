package org.calcitempc.internal.cli;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.calcitempc.internal.bounds.HypergraphParser;
import org.calcitempc.internal.generate.Family;
import org.calcitempc.internal.query.Hypergraph;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** A query without data: its atoms, and perhaps their sizes. */
@SuppressWarnings("NullAway.Init")
final class Shape {
  @Parameters(
      paramLabel = "QUERY",
      description = {
        "Atoms such as 'R(x,y),S(y,z)', or a family: T_k (star), SP_k (spiked star), W_k (guarded),"
            + " L_k, L*_k, L+_k (lines), C_k (cycle), K_k (clique), LW_k (Loomis-Whitney)."
      })
  private String text;

  @Option(
      names = {"--sizes", "--size"},
      split = ",",
      order = 0,
      paramLabel = "N",
      converter = Count.class,
      description = "Tuples in each atom, or one number for all. 1e6 is allowed.")
  private List<Long> sizes = new ArrayList<>();

  Hypergraph query() {
    return Family.named(text).orElseGet(() -> HypergraphParser.parse(text));
  }

  boolean hasSizes() {
    return !sizes.isEmpty();
  }

  /** Returns a size for each atom. */
  long[] sizes(Subcommand command) {
    int atoms = query().edges().size();
    if (sizes.size() != 1 && sizes.size() != atoms) {
      throw command.badUsage(
          "--sizes needs one number, or one for each of %d atoms.".formatted(atoms));
    }
    return IntStream.range(0, atoms).mapToLong(atom -> sizes.get(atom % sizes.size())).toArray();
  }

  /** Reads a positive whole number, plain or in scientific notation. */
  static final class Count implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      String problem = "'" + text + "' is not a whole number from 1 to 9e18";
      try {
        long count = new BigDecimal(text.strip()).longValueExact();
        if (count < 1) {
          throw new TypeConversionException(problem);
        }
        return count;
      } catch (NumberFormatException | ArithmeticException e) {
        throw new TypeConversionException(problem);
      }
    }
  }
}
