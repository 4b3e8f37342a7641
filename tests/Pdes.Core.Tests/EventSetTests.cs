using CsCheck;
using Pdes.Kernel;

namespace Pdes.Core.Tests;

/// <summary>The event set against .NET's own priority queue.</summary>
public sealed unsafe class EventSetTests
{
    static readonly Dictionary<string, Func<Random, long>> Delays = new()
    {
        ["exponential"] = random => (long)(-1e6 * Math.Log(1 - random.NextDouble())),
        ["all tie"] = _ => 1000,
        ["no delay"] = _ => 0,
        ["few values"] = random => random.Next(3),
        ["heavy tail"] = random => (long)Math.Min(1e15, 10 / Math.Pow(1 - random.NextDouble(), 4)),
        ["two scales"] = random => random.Next(100) == 0 ? random.NextInt64(1L << 45) : random.Next(50),
    };

    [Test]
    public void Pops_in_order([ValueSource(nameof(DelayNames))] string delays, [Values(1, 20, 60, 20_000)] int size) =>
        Assert.That(Mismatches(new Random(size), Delays[delays], [(size, 60_000)]), Is.Zero);

    [Test]
    public void Pops_in_order_while_size_and_scale_change() =>
        Gen.Select(Gen.Int, Gen.Select(Gen.Int[0, 3000], Gen.Int[0, 3000]).Array[1, 6]).Sample(
            (seed, phases) =>
            {
                var random = new Random(seed);
                Func<Random, long>[] all = [.. Delays.Values];
                int draws = 0;
                var mismatches = Mismatches(
                    random, r => all[((seed & 0xffff) + draws++ / 2000) % all.Length](r), phases);
                Assert.That(mismatches, Is.Zero);
            },
            seed: "0000000000001", iter: 150, threads: 1);

    [Test]
    public void Sequence_numbers_keep_their_order_when_they_wrap() =>
        Assert.That(new Envelope { Sequence = uint.MaxValue }.Precedes(new Envelope { Sequence = 0 }));

    [Test]
    public void A_crowd_from_one_sender_keeps_its_order_across_the_wrap()
    {
        using var events = new EventSet<int>();
        int[] order = [.. Enumerable.Range(0, 5000)];
        new Random(1).Shuffle(order);
        foreach (int place in order)
        {
            Envelope envelope = new() { Time = 1000 * (place % 2), Sequence = (uint)(place - 2500) };
            events.Push(new() { Envelope = envelope, Message = place });
        }
        var popped = new List<int>();
        for (; events.Count > 0; events.Pop(events.Peek())) popped.Add(events.Peek()->Message);
        Assert.That(popped, Is.EqualTo(order.Order().OrderBy(place => place % 2)));
    }

    static IEnumerable<string> DelayNames => Delays.Keys;

    /// <summary>
    /// In each phase the set grows or shrinks to a size, and then takes some steps of one pop and one push.
    /// </summary>
    static int Mismatches(Random random, Func<Random, long> delay, (int Size, int Steps)[] phases)
    {
        using var events = new EventSet<int>();
        var reference = new PriorityQueue<int, (long, ulong, uint)>();
        (long now, int added, int mismatches) = (0, 0, 0);
        foreach ((int size, int steps) in phases.Append((0, 0)))
        {
            while (reference.Count < size) Push();
            while (reference.Count > size) Pop();
            for (int step = 0; step < steps; step++)
            {
                Push();
                Pop();
            }
        }

        return mismatches + (events.Peek()->Envelope.Time == long.MaxValue && events.Count == 0 ? 0 : 1);

        void Push()
        {
            var envelope = new Envelope
            {
                Time = now + delay(random),
                Order = (ulong)random.Next(50),
                Sequence = (uint)++added,
            };
            events.Push(new() { Envelope = envelope, Message = added });
            reference.Enqueue(added, (envelope.Time, envelope.Order, envelope.Sequence));
        }

        void Pop()
        {
            Event<int>* first = events.Peek();
            if (first->Message != reference.Dequeue()) mismatches++;
            now = first->Envelope.Time;
            events.Pop(first);
        }
    }
}
