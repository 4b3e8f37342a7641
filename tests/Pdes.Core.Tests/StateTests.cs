using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Core.Tests;

/// <summary>The timers and collections that an LP keeps in its state.</summary>
public sealed class StateTests
{
    [Test]
    public void Timers_can_be_moved_and_cancelled_under_every_protocol()
    {
        foreach (Setup setup in Runs.Matrix.Append(new()))
        {
            RunResult result = Runs.Run(_ => new One<Watchdog>(), end: 100, setup);
            Assert.That(result.Value("total"), Is.EqualTo(9 + 30), $"{setup}");
        }
    }

    [Test]
    [NonParallelizable]
    public void Cancelled_timers_do_not_pile_up()
    {
        // A million are cancelled, all due after the end. Each mark that stayed would take some 30 bytes.
        long before = GC.GetTotalAllocatedBytes(precise: true);
        RunResult result = Runs.Run(_ => new One<Postponer>(), end: 1e6, new());
        Assert.That(GC.GetTotalAllocatedBytes(precise: true) - before, Is.LessThan(3_000_000));
        Assert.That(result.Figures[Figure.Events], Is.EqualTo(1e6 - 1));
    }

    [Test]
    public void A_line_behaves_as_a_list()
    {
        RunResult result = Runs.Run(_ => new One<ListChecker>(), end: 1, new());
        Assert.That(result.Value("total"), Is.EqualTo(20_000));
    }

    [Test]
    public void Taking_from_an_empty_line_is_an_error() =>
        Assert.That(
            () => Runs.Run(_ => new One<EmptyTaker>(), end: 1, new()),
            Throws.Exception.With.Message.EqualTo("LP 0 at time 0: it read from an empty line"));

    abstract class Counting : Model<int>
    {
        protected Counting() => Total = NewTally();

        public Tally Total { get; }

        protected internal override void Summarize(Report report) => report.Count("total", Total);
    }

    sealed class One<TProcess> : Counting where TProcess : unmanaged, IProcess<int>
    {
        protected override void Build(Layout<int> layout) => layout.Add(1, _ => new TProcess());
    }

    /// <summary>
    /// Set for 5 and moved to 9, where it rings. Cancelled late, to no effect. Set for 25, cancelled at 25 by an
    /// earlier event, and set for 30.
    /// </summary>
    struct Watchdog : IProcess<int>
    {
        const int Ring = 0;
        Timer<int> timer;

        public void Start(ref Context<int> sim)
        {
            timer.Cancel(ref sim);
            timer.Set(5, Ring, ref sim);
            foreach (int time in (int[])[4, 12, 25]) sim.Send(0, time, time, priority: -1);
        }

        public void Handle(in int message, ref Context<int> sim)
        {
            if (message == Ring) sim.Add(sim.Model<Counting>().Total, timer.IsPending(ref sim) ? 1000 : sim.Now);
            if (message is 12 or 25) timer.Cancel(ref sim);
            if (message != Ring) timer.Set(message == 12 ? 13 : 5, Ring, ref sim);
        }
    }

    struct Postponer : IProcess<int>
    {
        Timer<int> timer;

        public void Start(ref Context<int> sim) => Handle(0, ref sim);

        public void Handle(in int message, ref Context<int> sim)
        {
            timer.Set(5_000_000, 0, ref sim);
            sim.Send(0, 1, 0);
        }
    }

    struct ListChecker : IProcess<int>
    {
        Line<long> line;
        Line<byte> neighbour;

        public void Start(ref Context<int> sim)
        {
            var list = new List<long>();
            for (int step = 0; step < 20_000; step++)
            {
                int index = sim.Random.Next(Math.Max(1, list.Count));
                int choice = list.Count == 0 ? 0 : sim.Random.Next(step / 2000 % 2 == 0 ? 6 : 9);
                neighbour.Add(1, ref sim);
                (long got, long expected) = choice switch
                {
                    3 => (line.At(index, ref sim), list[index]),
                    4 or 6 => (line.TakeAt(index, ref sim), Take(index)),
                    5 => (line.TakeFirst(ref sim), Take(0)),
                    7 or 8 => (line.TakeLast(ref sim), Take(list.Count - 1)),
                    _ => (0, 0),
                };
                if (choice == 0) line.Add(step, ref sim);
                if (choice == 0) list.Add(step);
                if (choice is 1 or 2) line.Insert(index, step, ref sim);
                if (choice is 1 or 2) list.Insert(index, step);
                sim.Add(sim.Model<Counting>().Total, got == expected && line.Count == list.Count ? 1 : 0);
            }

            long Take(int index)
            {
                long item = list[index];
                list.RemoveAt(index);
                return item;
            }
        }

        public readonly void Handle(in int message, ref Context<int> sim)
        {
        }
    }

    struct EmptyTaker : IProcess<int>
    {
        Line<long> line;

        public void Start(ref Context<int> sim) => Handle(0, ref sim);

        public void Handle(in int message, ref Context<int> sim) => line.TakeFirst(ref sim);
    }
}
