package org.calcitempc.internal.statement;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.DataContext;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.engine.Joins;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.rex.CompiledExpr;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Top;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/**
 * A join that is ready to run, any number of times.
 *
 * <p>Keys and filters that can fail run early, on all rows of their input. If one does fail, the
 * join starts again with more care, so that the error stands only if its row would have reached it.
 */
public final class JoinPlan {
  private final List<Feed> feeds;
  private final QueryTemplate template;
  private final JoinResults results;
  private final Settings settings;

  public JoinPlan(
      List<Feed> feeds, QueryTemplate template, JoinResults results, Settings settings) {
    this.feeds = List.copyOf(feeds);
    this.template = template;
    this.results = results;
    this.settings = settings;
  }

  /** Some fields, ascending, of one of the join's inputs. */
  public record Read(int input, List<Integer> fields) {}

  /** A source of the join: what it reads, and then the keys that are computed from that. */
  public record Feed(Read read, List<Key> keys) {}

  /**
   * A computed key.
   *
   * @param ordinal whether its values are doubles, for which the join gets integers in their order
   */
  public record Key(CompiledExpr value, boolean ordinal) {
    Expr bind(DataContext context) {
      return ordinal ? new Ordinals(value.bind(context)) : value.bind(context);
    }

    Column.Kind kind() {
      return ordinal ? Column.Kind.LONG : value.kind();
    }
  }

  /** Returns what the join reads. The atoms of a self-join read their input once. */
  public List<Read> reads() {
    return feeds.stream().map(Feed::read).toList();
  }

  /**
   * Returns the join's rows. Each {@link Source#open} runs the join anew.
   *
   * @param inputs one for each of {@link #reads}, with just those fields
   */
  public Source source(Binding binding, List<Source> inputs) {
    return source(new Launch(binding, binding.joinExecution(settings), inputs, template));
  }

  private Source source(Launch launch) {
    return new Source() {
      @Override
      public Source keeping(Top top) {
        return source(
            new Launch(launch.binding, launch.execution, launch.inputs, template.keeping(top)));
      }

      @Override
      public @Nullable Source inParts(PartOperator operator) {
        Cluster cluster = template.oneRow() ? null : settings.cluster(launch.run);
        return cluster == null ? null : onServers(launch, cluster, results.then(operator));
      }

      @Override
      public List<Column.Kind> kinds() {
        return results.kinds();
      }

      @Override
      public BatchStream open() {
        return new Results(launch, JoinPlan.this::startHopefully, Joins::start, results::convert);
      }
    };
  }

  /** Returns what an operator makes of each server's part of the core's output. */
  private Source onServers(Launch launch, Cluster cluster, PartOperator operator) {
    Entry<JoinRun> start =
        (query, sources, options, execution) -> cluster.join(query, sources, operator);
    return new Source() {
      @Override
      public List<Column.Kind> kinds() {
        return operator.kinds(List.of());
      }

      @Override
      public BatchStream open() {
        return new Results(launch, start, start, UnaryOperator.identity());
      }
    };
  }

  /** Reads the inputs and plans the join, but does not run it. */
  public JoinReport explain(Binding binding, List<Source> inputs, @Nullable Top top) {
    return new Launch(
            binding,
            binding.joinExecution(settings),
            inputs,
            top == null ? template : template.keeping(top))
        .hopefully(Joins::explain);
  }

  /**
   * A join that has handed rows on cannot start again, so what may fail early must do so before.
   */
  private JoinRun startHopefully(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    boolean mayRestart =
        feeds.stream().flatMap(feed -> feed.keys().stream()).anyMatch(key -> key.value().mayFail())
            || template.conditions().stream()
                .anyMatch(
                    condition ->
                        condition.filtered().isPresent()
                            && condition.owner() != QueryTemplate.Condition.WHERE);
    return mayRestart && query.output() instanceof Output.Rows
        ? Joins.startWhole(query, sources, options, execution)
        : Joins.start(query, sources, options, execution);
  }

  /** Returns whether some atom of a source may have a use for a row of a zone. */
  private static boolean isWanted(JoinQuery query, int source, Zone zone) {
    List<Atom> atoms = query.atoms();
    // With one atom, the conditions that can fail are not among its filters.
    return atoms.stream()
            .filter(atom -> atom.source() == source)
            .anyMatch(atom -> atom.filters().stream().allMatch(filter -> filter.mayPassIn(zone)))
        && (atoms.size() > 1
            || query.residuals().stream()
                .allMatch(
                    residual ->
                        residual
                            .test()
                            .mayPassIn(
                                zone.project(
                                    Lists.transform(residual.columns(), ColumnRef::column)))));
  }

  /** Returns the next batch that has a row, or null at the end. */
  private static @Nullable Batch nextRows(BatchStream stream) {
    Batch batch = stream.next();
    while (batch != null && batch.size() == 0) {
      batch = stream.next();
    }
    return batch;
  }

  /** One of the ways into the core. */
  private interface Entry<R> {
    R enter(JoinQuery query, List<Source> sources, JoinOptions options, Execution execution);
  }

  /** Hands the join to the core, within one execution of a statement. */
  private final class Launch {
    private final Binding binding;
    private final Execution execution;
    private final DataContext context;
    private final List<Source> inputs;
    private final QueryTemplate template;
    private final StatementRun run;

    Launch(Binding binding, Execution execution, List<Source> inputs, QueryTemplate template) {
      this.binding = binding;
      this.execution = execution;
      this.template = template;
      this.context = binding.context();
      this.inputs = inputs;
      this.run = binding.run();
    }

    <R> R hopefully(Entry<R> entry) {
      try {
        return enter(entry, template.bind(context, true), sources(false));
      } catch (RuntimeException e) {
        if (!EarlyFailure.caused(e)) {
          throw e;
        }
      }
      return carefully(entry);
    }

    <R> R carefully(Entry<R> entry) {
      Map<ColumnRef, RuntimeException> failures = new LinkedHashMap<>();
      template
          .pattern()
          .compared()
          .forEach(column -> failures.computeIfAbsent(column, this::failure));
      failures.forEach(
          (column, failure) -> {
            if (joins(column, failures.keySet())) {
              throw failure;
            }
          });
      return enter(entry, template.bind(context, false), sources(true));
    }

    private <R> R enter(Entry<R> entry, JoinQuery query, List<Source> sources) {
      run.check();
      List<Source> pruned =
          IntStream.range(0, sources.size())
              .mapToObj(i -> sources.get(i).where(zone -> isWanted(query, i, zone)))
              .toList();
      return entry.enter(query, pruned, settings.options(), execution);
    }

    private List<Source> sources(boolean lenient) {
      return IntStream.range(0, feeds.size())
          .mapToObj(i -> keys(i, lenient, ComputedKeys.NONE).over(inputs.get(i), run))
          .toList();
    }

    private ComputedKeys keys(int source, boolean lenient, int isolated) {
      List<Key> keys = feeds.get(source).keys();
      return new ComputedKeys(
          keys.stream().map(key -> key.bind(context)).toList(),
          keys.stream().map(Key::kind).toList(),
          lenient,
          isolated);
    }

    private int sourceOf(ColumnRef column) {
      return template.pattern().members().get(column.atom()).source();
    }

    /** Returns a column's position among the computed keys of its source; negative for a field. */
    private int keyOf(ColumnRef column) {
      return column.column() - feeds.get(sourceOf(column)).read().fields().size();
    }

    private @Nullable RuntimeException failure(ColumnRef column) {
      int source = sourceOf(column);
      int key = keyOf(column);
      return key >= 0 && feeds.get(source).keys().get(key).value().mayFail()
          ? keys(source, true, ComputedKeys.NONE).failure(key, inputs.get(source), run)
          : null;
    }

    /** Returns whether a row on which a key fails meets the conditions that can be told. */
    private boolean joins(ColumnRef key, Set<ColumnRef> failed) {
      int source = sourceOf(key);
      List<Source> sources = new ArrayList<>(sources(true));
      sources.add(keys(source, true, keyOf(key)).over(inputs.get(source), run));
      JoinQuery probe =
          template.probe(key.atom(), feeds.size(), failed::contains).bind(context, false);
      try (JoinRun rows = enter(Joins::start, probe, sources)) {
        return nextRows(rows) != null;
      }
    }
  }

  /** The output of one run, in the declared types. Closing it publishes its report. */
  private final class Results implements BatchStream {
    private final Launch launch;
    private final Entry<JoinRun> restart;
    private final UnaryOperator<Batch> conversion;
    private final AtomicBoolean closed = new AtomicBoolean();

    /** An aggregate of one input is not what a user knows as a join. */
    private final boolean reported = template.pattern().members().size() > 1;

    private volatile JoinRun join;
    private boolean started;

    Results(
        Launch launch,
        Entry<JoinRun> start,
        Entry<JoinRun> restart,
        UnaryOperator<Batch> conversion) {
      this.launch = launch;
      this.restart = restart;
      this.conversion = conversion;
      this.join = launch.hopefully(start);
      if (reported) {
        launch.run.record(JoinPlan.this, () -> join.report());
      }
    }

    @Override
    public @Nullable Batch next() {
      if (closed.get()) {
        return null;
      }
      boolean more = false;
      try {
        Batch batch = started ? nextRows(join) : firstRows();
        launch.run.check();
        if (batch == null) {
          return null;
        }
        Batch converted = conversion.apply(batch);
        // Whoever reads a single row seldom asks for a second one.
        more = !template.oneRow();
        return converted;
      } finally {
        if (!more) {
          close();
        }
      }
    }

    private @Nullable Batch firstRows() {
      started = true;
      try {
        return nextRows(join);
      } catch (RuntimeException e) {
        if (!EarlyFailure.caused(e)) {
          throw e;
        }
      }
      join.close();
      join = launch.carefully(restart);
      if (closed.get()) {
        join.close();
      }
      return nextRows(join);
    }

    @Override
    public void close() {
      if (closed.compareAndSet(false, true)) {
        join.close();
        JoinReport report = join.report();
        launch.execution.folder().count(report.spill().bytesWritten(), report.spill().bytesRead());
        if (reported) {
          launch.run.record(JoinPlan.this, () -> report);
          settings.listener().accept(report);
        }
      }
    }
  }
}
