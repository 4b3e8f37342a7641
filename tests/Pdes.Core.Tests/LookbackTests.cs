using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Core.Tests;

public sealed class LookbackTests
{
    const long Idle = 0, Throw = 1, Print = 2;

    [Test]
    public void A_fault_in_an_event_held_to_the_end_of_a_step_silences_all_ranks(
        [Values("lookback", "lookback-eit", "hybrid-lookback")] string protocol)
    {
        var onlooker = new Onlooker();
        var failure = Assert.Throws<AgreedFailureException>(() => Runs.Run(
            () => Runs.Load(_ => new HoldingModel(), end: 1000),
            new(Protocols.Named(protocol), 2),
            rank => rank == 0 ? onlooker : new Onlooker()));
        Assert.That(failure.Message, Is.EqualTo("LP 0 at time 12: InvalidOperationException: broken"));
        Assert.That(onlooker.Lines, Is.Empty);
    }

    sealed class HoldingModel : Model<long>
    {
        protected override void Build(Layout<long> layout)
        {
            ProcessRange both = layout.Add(2, _ => new Holding());
            layout.Connect(both, both, lookahead: 1);
        }

        protected internal override void Summarize(Report report) { }
    }

    /// <summary>Its answers are due so late that a step ends with its events still held.</summary>
    struct Holding : ILookbackProcess<long>
    {
        const long AnswerDelay = 100;

        HeldEvents<long> held;

        public readonly void Start(ref Context<long> sim)
        {
            sim.Send(sim.Self, 10, Idle);
            sim.Send(sim.Self, 12 + sim.Self, sim.Self == 0 ? Throw : Print);
        }

        public readonly void Handle(in long message, ref Context<long> sim)
        {
            if (message == Throw) throw new InvalidOperationException("broken");
            if (message == Print) sim.Print("too late");
        }

        public readonly long EarliestOutput(ref Context<long> sim) => sim.Now;

        public void Absorb(in long message, EventStamp stamp, ref Context<long> sim) =>
            held.Insert(stamp, message, ref sim);

        public readonly Release? NextRelease(ref Context<long> sim)
        {
            if (held.Count == 0) return null;
            EventStamp first = held.At(0, ref sim).Stamp;
            return new(first, Due: first.Time + AnswerDelay);
        }

        public void Release(ref Context<long> sim) => Handle(held.TakeFirst(ref sim), ref sim);
    }
}
