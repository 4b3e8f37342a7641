namespace Pdes.Models.FanOut;

/// <summary>
/// The set-up of Rizvi's five cases: LPs with a number of output lines each, and a lookahead drawn for every line.
/// </summary>
sealed class FanOutModel : Model<bool>
{
    readonly int lps, linesPerLp;
    readonly Duration lookahead, gap;
    readonly Tally messages;
    long[] lookaheads = [];

    public FanOutModel(ScenarioKeys keys)
    {
        lps = (int)keys.Whole("lps", 2, 1_000_000);
        linesPerLp = (int)keys.Whole("lines", 1, 5_000_000 / lps);
        lookahead = keys.Duration("lookahead");
        gap = keys.Recurring("gap");
        messages = NewTally();
    }

    protected override void Prepare(ScenarioKeys keys)
    {
        var random = new RandomStream(Seed, 0);
        lookaheads = [.. Enumerable.Range(0, lps * linesPerLp).Select(_ => Math.Max(1, random.Sample(lookahead)))];
    }

    protected override void Build(Layout<bool> layout)
    {
        layout.Add(lps, _ => new Talker());
        for (int line = 0; line < lookaheads.Length; line++)
            layout.Connect(line / linesPerLp, Receiver(line), lookaheads[line]);
    }

    protected override void Summarize(Report report) => report.Count("messages", messages);

    /// <summary>An LP's lines go to the LPs after it in turn.</summary>
    int Receiver(int line) => (line / linesPerLp + 1 + line % linesPerLp % (lps - 1)) % lps;

    /// <summary>The message says whether it is the LP's own reminder to send.</summary>
    readonly struct Talker : IProcess<bool>
    {
        public void Start(ref Context<bool> sim) =>
            sim.Send(sim.Self, sim.Random.Sample(sim.Model<FanOutModel>().gap), true);

        public void Handle(in bool message, ref Context<bool> sim)
        {
            var model = sim.Model<FanOutModel>();
            if (!message)
            {
                sim.Add(model.messages, 1);
                sim.Digest(0);
                return;
            }

            int line = sim.Self * model.linesPerLp + sim.Random.Next(model.linesPerLp);
            sim.Send(model.Receiver(line), model.lookaheads[line], false);
            Start(ref sim);
        }
    }
}
