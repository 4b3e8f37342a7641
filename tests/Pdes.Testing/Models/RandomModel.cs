namespace Pdes.Testing.Models;

/// <summary>
/// A model made up from its seed: two LP types with a timer and a waiting line, a sparse graph of links, and
/// whole-numbered delays so that ties abound. Every LP hashes its history, so any event out of order changes the
/// digest.
/// </summary>
sealed class RandomModel : Model<RandomModel.Token>
{
    readonly bool allowsZeroLookahead;
    readonly Tally handled;
    readonly SampleTally hops;
    int relays, mixers;
    (int To, long Lookahead)[][] links = [];

    public RandomModel(ScenarioKeys keys)
    {
        allowsZeroLookahead = keys.Flag("zero_lookahead", fallback: false);
        (handled, hops) = (NewTally(), NewSampleTally());
    }

    protected internal override void Prepare(ScenarioKeys keys)
    {
        var shape = new Random((int)Seed);
        (relays, mixers) = (shape.Next(1, 25), shape.Next(0, 15));
        int degree = shape.Next(1, 8), longest = shape.Next(1, 12);
        links = new (int, long)[relays + mixers][];
        for (int id = 0; id < links.Length; id++)
            links[id] = [.. Enumerable.Range(0, degree).Select(_ =>
                (shape.Next(links.Length), (long)shape.Next(allowsZeroLookahead ? 0 : 1, longest + 1)))];
    }

    protected override void Build(Layout<Token> layout)
    {
        layout.Add(relays, _ => new Relay());
        layout.Add(mixers, index => new Mixer(index));
        for (int id = 0; id < links.Length; id++)
            foreach ((int to, long lookahead) in links[id]) layout.Connect(id, to, lookahead);
    }

    protected internal override void Summarize(Report report)
    {
        report.Count("handled", handled);
        report.Add("mean_hops", report[hops.Sum].Per(report[hops.Count]));
        report.Add("variance_of_hops", new(report.Variance(hops)));
    }

    static void Forward(Token token, ref Context<Token> sim)
    {
        var model = sim.Model<RandomModel>();
        (int to, long lookahead) = model.links[sim.Self][sim.Random.Next(model.links[sim.Self].Length)];
        long extra = sim.Random.Next(4) switch { 0 or 1 => 0, 2 => sim.Random.Next(4), _ => sim.Random.Next(40) };
        sim.Add(model.handled, 1);
        sim.Send(to, lookahead + extra, token with { Hops = token.Hops + 1 }, (sbyte)(sim.Random.Next(3) - 1));
    }

    internal readonly record struct Token(long Payload, int Hops, bool IsEcho = false);

    struct Relay : IProcess<Token>
    {
        long history;
        Timer<Token> timeout;

        public readonly void Start(ref Context<Token> sim)
        {
            for (int token = sim.Random.Next(8); token >= 0; token--)
                sim.Send(sim.Self, sim.Random.Next(5), new(sim.Self * 10 + token, 0));
        }

        public void Handle(in Token message, ref Context<Token> sim)
        {
            history = history * 31 + message.Payload;
            sim.Digest(history);
            if (message.IsEcho) return;
            if (sim.Random.Next(4) == 0) timeout.Cancel(ref sim);
            else if (!timeout.IsPending(ref sim) || sim.Random.Next(2) == 0)
                timeout.Set(sim.Random.Next(9), new(history, 0, IsEcho: true), ref sim);
            if (sim.Random.Next(5) == 0) sim.Send(sim.Self, 0, new(history, 0, IsEcho: true));
            Forward(message with { Payload = history >> 3 }, ref sim);
        }

        public readonly void Finish(ref Context<Token> sim) => sim.Digest(history);
    }

    struct Mixer(int index) : IProcess<Token>
    {
        (long Older, long Newer) recent = (index, 0);
        Line<Token> seen;

        public void Handle(in Token message, ref Context<Token> sim)
        {
            recent = (recent.Newer, recent.Older ^ (message.Payload * 7 + sim.Now));
            seen.Insert(sim.Random.Next(seen.Count + 1), message, ref sim);
            while (seen.Count > sim.Random.Next(40))
                recent.Newer += seen.TakeAt(sim.Random.Next(seen.Count), ref sim).Payload;
            sim.Digest(recent.Newer);
            sim.Observe(sim.Model<RandomModel>().hops, message.Hops);
            Forward(message with { Payload = recent.Newer }, ref sim);
        }
    }
}
