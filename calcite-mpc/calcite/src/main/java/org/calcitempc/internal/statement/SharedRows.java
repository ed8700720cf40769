package org.calcitempc.internal.statement;

import com.google.common.collect.MapMaker;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.apache.calcite.DataContext;
import org.calcitempc.internal.operator.SharedResult;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;

/** Gives the pipelines of a statement one result for a subtree that each has, in each execution. */
public final class SharedRows {
  /** An execution's own operators keep its entry alive. */
  private final Map<DataContext, Entry> executions =
      new MapMaker().weakKeys().weakValues().makeMap();

  private int readers;

  /** Returns the number of a new pipeline that has the subtree. */
  public synchronized int addReader() {
    return readers++;
  }

  /** Returns the rows that the first copy to be bound computes. */
  public synchronized Source bind(Binding binding, int reader, OperatorPlan subtree) {
    Entry entry = executions.get(binding.context());
    // A host may execute again with the same context, and its tables may have changed.
    if (entry == null || entry.bound.get(reader)) {
      Execution execution = binding.execution();
      SharedResult rows = new SharedResult(subtree.bind(binding), execution);
      binding.run().closeAtEnd(rows);
      entry = new Entry(rows, execution.memory(), new BitSet());
      executions.put(binding.context(), entry);
    }
    entry.bound.set(reader);
    binding.releaseAtEnd(entry.memory);
    return entry;
  }

  private record Entry(Source rows, MemoryBudget memory, BitSet bound) implements Source {
    @Override
    public List<Column.Kind> kinds() {
      return rows.kinds();
    }

    @Override
    public BatchStream open() {
      return rows.open();
    }
  }
}
