using System.Runtime.CompilerServices;

namespace Pdes.Testing.Models;

/// <summary>phold-small with 256 bytes of state in each LP and 64 in each message.</summary>
sealed class BulkyModel : Model<BulkyModel.Payload>
{
    const int Count = 1024, EventsPerLp = 16, StateWords = 32, PayloadWords = 8;

    readonly Duration delay;
    readonly Tally events;

    public BulkyModel(ScenarioKeys keys) => (delay, events) = (keys.Duration("delay"), NewTally());

    protected override void Build(Layout<Payload> layout)
    {
        ProcessRange all = layout.Add(Count, _ => new Mixer());
        layout.Connect(all, all, delay.MinTicks);
    }

    protected internal override void Summarize(Report report) => report.Count("events", events);

    [InlineArray(PayloadWords)]
    internal struct Payload
    {
        long word;
    }

    [InlineArray(StateWords)]
    struct Memory
    {
        long word;
    }

    struct Mixer : IProcess<Payload>
    {
        Memory memory;

        public readonly void Start(ref Context<Payload> sim)
        {
            for (int sent = 0; sent < EventsPerLp; sent++)
                sim.Send(sim.Self, sim.Random.Sample(sim.Model<BulkyModel>().delay), default);
        }

        public void Handle(in Payload message, ref Context<Payload> sim)
        {
            var model = sim.Model<BulkyModel>();
            Payload next = message;
            int slot = (int)(sim.Now % StateWords);
            next[slot % PayloadWords] = memory[slot] += message[slot % PayloadWords] + 1;
            sim.Digest(memory[slot]);
            sim.Add(model.events, 1);
            int target = sim.Random.NextDouble() < 0.25 ? sim.Random.Next(Count) : sim.Self;
            sim.Send(target, sim.Random.Sample(model.delay), next);
        }
    }
}
