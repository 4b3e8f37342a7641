namespace Pdes.Testing.Models;

/// <summary>A ring of LPs that misbehaves where the scenario's <c>fault</c> key says.</summary>
sealed class FaultyModel(ScenarioKeys keys) : Model<int>
{
    const int Count = 8;

    // State outside any LP, which is what makes the "global" fault unrepeatable.
    static int eventsInProcess;

    readonly string fault = keys.Text("fault");

    protected override void Build(Layout<int> layout)
    {
        Member Create(int index) => fault == "set-up" && index == Count - 1
            ? throw new InvalidOperationException("set-up broke")
            : new Member();
        ProcessRange ring = layout.Add(Count, Create);
        layout.Connect(ring, ring, 1);
    }

    protected internal override void Summarize(Report report)
    {
        if (fault == "output") throw new InvalidOperationException("output broke");
    }

    readonly struct Member : IProcess<int>
    {
        public void Start(ref Context<int> sim) => sim.Send(sim.Self, 1, 0);

        public void Handle(in int message, ref Context<int> sim)
        {
            string fault = sim.Model<FaultyModel>().fault;
            if (fault == "event" && sim.Self >= 5 && sim.Now >= 45 + sim.Self)
                throw new InvalidOperationException("event broke");
            if (fault == "global" && sim is { Self: >= 6, Now: >= 40 })
                sim.Digest(Interlocked.Increment(ref eventsInProcess));
            if (fault == "slow" && sim.Self == Count - 1) Thread.Sleep(1);
            sim.Digest(message);
            sim.Send((sim.Self + 1) % Count, 1, message + 1);
        }
    }
}
