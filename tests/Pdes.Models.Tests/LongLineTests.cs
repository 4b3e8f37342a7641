using Pdes.Models.Queueing;
using Pdes.Testing.Models;

namespace Pdes.Models.Tests;

/// <summary>The lines of a crowded station, against a list that is searched for everything.</summary>
public sealed class LongLineTests
{
    const int Steps = 6000;

    [Test]
    public void A_sorted_line_agrees_as_it_grows_and_drains([Range(1, 4)] int seed) =>
        InAnLp((ref Context<long> sim, Scripted _) =>
        {
            var random = new Random(seed);
            var expected = new List<Item>();
            SortedLine<Item, Item> line = default;
            for (int step = 0; step < Steps; step++)
            {
                Item item = NewItem(step, random);
                if (IsAdding(step, expected, random))
                {
                    line.Add(item, ref sim);
                    expected.Add(item);
                    continue;
                }

                Assert.That(line.Before(Item.KeyOf(item), ref sim), Is.EqualTo(Before(item, expected)));
                Assert.That(line.Find(Item.KeyOf(item), ref sim), Is.Null);
                bool takesFirst = random.Next(3) == 0;
                Item leaving = takesFirst ? expected.MinBy(Item.Order) : expected[random.Next(expected.Count)];
                Assert.That(line.Find(Item.KeyOf(leaving), ref sim), Is.EqualTo(leaving));
                Item taken = takesFirst ? line.TakeFirst(ref sim) : line.Take(Item.KeyOf(leaving), ref sim);
                expected.Remove(leaving);
                Assert.That((taken, line.Count), Is.EqualTo((leaving, expected.Count)));
            }
        });

    [Test]
    public void An_indexed_heap_agrees_though_taken_items_come_back([Range(1, 4)] int seed) =>
        InAnLp((ref Context<long> sim, Scripted _) => Exercise<IndexedHeap<Item, Item>>(new(seed), ref sim));

    [Test]
    public void A_scanned_heap_agrees() =>
        InAnLp((ref Context<long> sim, Scripted _) => Exercise<ScannedHeap<Item, Item>>(new(1), ref sim));

    static void Exercise<THeap>(Random random, ref Context<long> sim) where THeap : struct, ISearchableHeap<Item>
    {
        var expected = new List<Item>();
        THeap heap = default;
        Item? interrupted = null;
        for (int step = 0; step < Steps; step++)
        {
            if (IsAdding(step, expected, random))
            {
                // As a preempted job does, with its old key and perhaps its old rank.
                Item item =
                    interrupted is { } old ? old with { End = old.End + random.Next(2) } : NewItem(step, random);
                interrupted = null;
                heap.Add(item, ref sim);
                expected.Add(item);
                continue;
            }

            Item probe = NewItem(step, random);
            Assert.That(heap.Before(Item.KeyOf(probe), ref sim), Is.EqualTo(Before(probe, expected)));
            bool takesFirst = random.Next(3) == 0;
            Item leaving = takesFirst ? expected.MinBy(item => item.Rank) : expected[random.Next(expected.Count)];
            Item taken = takesFirst ? heap.TakeFirst(ref sim) : heap.Take(Item.KeyOf(leaving), ref sim);
            expected.Remove(leaving);
            Assert.That((taken, heap.Count), Is.EqualTo((leaving, expected.Count)));
            Assert.That(heap.Find(Item.KeyOf(leaving), ref sim), Is.Null);
            if (random.Next(2) == 0) interrupted = leaving;
            if (step % 500 == 0) Assert.That(heap.Plain(ref sim).Count, Is.EqualTo(expected.Count));
        }
    }

    /// <summary>A line grows to about 700 items and drains again, twice.</summary>
    static bool IsAdding(int step, List<Item> held, Random random) =>
        held is [] || random.NextDouble() < (step / (Steps / 4) % 2 == 0 ? 0.75 : 0.2);

    static Item NewItem(int ticket, Random random) => new(random.Next(5), ticket, End: random.Next(300));

    static Item? Before(Item item, List<Item> items)
    {
        List<Item> lesser = items.FindAll(other => Item.Order(other).CompareTo(Item.Order(item)) < 0);
        return lesser is [] ? null : lesser.MaxBy(Item.Order);
    }

    static void InAnLp(StartScript script)
    {
        bool hasRun = false;
        Runs.Run(_ => new Scripted { Count = 1, Start = Run }, end: 1, new());
        Assert.That(hasRun);

        void Run(ref Context<long> sim, Scripted model)
        {
            script(ref sim, model);
            hasRun = true;
        }
    }

    readonly record struct Item(long Priority, long Ticket, long End) : IRanked, IOrder<Item>
    {
        public (long, long) Rank => (End, Ticket);

        public static (long, long) Order(Item item) => (item.Priority, item.Ticket);

        public static SortKey KeyOf(in Item item) => new(item.Priority, item.Ticket);
    }
}
