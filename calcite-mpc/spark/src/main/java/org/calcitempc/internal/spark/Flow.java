package org.calcitempc.internal.spark;

import com.google.common.collect.Iterators;
import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/**
 * An RDD, and what a task does with its partition.
 *
 * <p>Each of Spark's own transformations reads its function's byte code, walks the stack, and adds
 * an RDD that every task must deserialize, which takes milliseconds. Here the steps of a stage are
 * composed, and become one RDD.
 */
final class Flow<T> {
  private final RDD<Object> input;
  private final TaskStep<Object, T> step;

  /** What a task does with the elements of its partition. */
  @FunctionalInterface
  interface TaskStep<T, R> extends Serializable {
    Iterator<R> apply(int partition, Iterator<T> elements);
  }

  /** What a task does with one element. */
  @FunctionalInterface
  interface ElementStep<T, R> extends Serializable {
    R apply(T element);
  }

  private Flow(RDD<Object> input, TaskStep<Object, T> step) {
    this.input = input;
    this.step = step;
  }

  @SuppressWarnings("unchecked") // The elements are only handed on.
  static <T> Flow<T> of(RDD<T> rdd) {
    return new Flow<>((RDD<Object>) rdd, (partition, elements) -> (Iterator<T>) elements);
  }

  static <T> ClassTag<T> anyClass() {
    return ClassTag.apply(Object.class);
  }

  int partitions() {
    return input.getNumPartitions();
  }

  <R> Flow<R> mapPartitions(TaskStep<T, R> next) {
    TaskStep<Object, T> first = step;
    return new Flow<>(
        input, (partition, elements) -> next.apply(partition, first.apply(partition, elements)));
  }

  <R> Flow<R> map(ElementStep<T, R> next) {
    return mapPartitions((partition, elements) -> Iterators.transform(elements, next::apply));
  }

  <R> Flow<R> flatMap(ElementStep<T, Iterator<R>> next) {
    return mapPartitions((partition, elements) -> Tasks.flatMap(elements, next::apply));
  }

  RDD<T> toRdd() {
    return new ComposedRdd<>(input, step);
  }

  private static final class ComposedRdd<T> extends RDD<T> {
    private static final long serialVersionUID = 1L;

    private final TaskStep<Object, T> step;

    ComposedRdd(RDD<Object> input, TaskStep<Object, T> step) {
      super(input, anyClass());
      this.step = step;
    }

    @Override
    public Partition[] getPartitions() {
      return input().partitions();
    }

    @Override
    public scala.collection.Iterator<T> compute(Partition partition, TaskContext task) {
      Iterator<Object> elements = CollectionConverters.asJava(input().iterator(partition, task));
      return CollectionConverters.asScala(step.apply(partition.index(), elements));
    }

    private RDD<Object> input() {
      return firstParent(anyClass());
    }
  }
}
