namespace Pdes.Testing.Models;

/// <summary>
/// A user's model with a rare event: each tick a walker steps up with a chance, or else down, between 0 and a top.
/// </summary>
sealed class WalkModel : Model<long>
{
    readonly long top;
    readonly double up;
    readonly bool misleads;
    readonly Tally steps;
    readonly Tally stepsAtTop;

    public WalkModel(ScenarioKeys keys)
    {
        top = keys.Whole("top", 1, 1000);
        up = keys.Number("up", 0, 1);
        misleads = keys.Flag("misleads", fallback: false);
        steps = NewTally();
        stepsAtTop = NewTally();
    }

    /// <summary>The share of its steps that end at the top, in the long run.</summary>
    public static double SteadyShare(int top, double up)
    {
        double ratio = up / (1 - up);
        return Math.Pow(ratio, top) * (1 - ratio) / (1 - Math.Pow(ratio, top + 1));
    }

    /// <summary>The same over its first steps, from 0.</summary>
    public static double EarlyShare(int top, double up, int steps)
    {
        double[] chances = new double[top + 1];
        chances[0] = 1;
        double sum = 0;
        for (int step = 0; step < steps; step++)
        {
            double[] next = new double[top + 1];
            for (int place = 0; place <= top; place++)
            {
                next[Math.Min(top, place + 1)] += up * chances[place];
                next[Math.Max(0, place - 1)] += (1 - up) * chances[place];
            }

            chances = next;
            sum += chances[top];
        }

        return sum / steps;
    }

    protected override void Build(Layout<long> layout) => layout.Add(1, _ => new Walker());

    protected internal override void Summarize(Report report) =>
        report.Add("top_probability", report[stepsAtTop].Per(report[steps]));

    struct Walker : ISplittableProcess<long>
    {
        long place;

        public readonly void Start(ref Context<long> sim) => sim.Send(sim.Self, after: 0, 0);

        public void Handle(in long message, ref Context<long> sim)
        {
            var model = sim.Model<WalkModel>();
            place = Math.Clamp(place + (sim.Random.NextDouble() < model.up ? 1 : -1), 0, model.top);
            sim.Add(model.steps, 1);
            if (place == model.top) sim.Add(model.stepsAtTop, 1);
            sim.Send(sim.Self, after: 1, 0);
        }

        public readonly double Importance(ref Context<long> sim) => sim.Model<WalkModel>().misleads ? -place : place;
    }
}
