using Pdes.Hosting.Results;
using Pdes.Hosting.Studies.Size;

namespace Pdes.Hosting.Tests;

/// <summary>The search of <c>size</c>, on curves that need no simulation.</summary>
public sealed class SearchTests
{
    [Test]
    public void It_finds_what_trying_every_value_finds([Range(1, 200)] int seed)
    {
        var random = new Random(seed);
        double scale = Math.Pow(1000, random.NextDouble());
        Func<long, double>[] curves =
        [
            value => Math.Exp(-value / scale),
            value => Math.Pow(1 + value / scale, -3),
            value => Math.Exp(-Math.Pow(value / scale, 2)),
            value => value < scale ? 1 : 0,
            value => Math.Exp(-Math.Floor(value / scale)),
        ];
        Func<long, double> curve = curves[seed % curves.Length];
        double bound = Math.Pow(1e-6, random.NextDouble());
        long leastValid = random.Next(3);
        bool isUpper = random.Next(2) == 0;
        var goal = new Goal("metric", new(isUpper ? bound : 1 - bound, isUpper));
        double At(long value) => isUpper ? curve(value) : 1 - curve(value);

        var search =
            new LeastSearch(goal, (value, _) => value < leastValid ? Invalid(value) : Exact(goal, value, At(value)));
        long expected = leastValid;
        while (!goal.Allows(At(expected))) expected++;
        Assert.That(search.Find(start: leastValid + random.Next(1, 3000))?.Value, Is.EqualTo(expected));
        Assert.That(search.Attempts, Has.Count.AtMost(45));
    }

    [Test]
    public void It_finds_the_greatest_value_that_trying_every_value_finds([Range(1, 100)] int seed)
    {
        var random = new Random(seed);
        double scale = Math.Pow(1000, random.NextDouble());
        Func<long, double>[] curves =
            [value => value / scale, value => Math.Exp(20 * (value / scale - 1)), value => value > scale ? 2 : 0];
        Func<long, double> curve = curves[seed % curves.Length];
        var goal = new Goal("metric", new(random.NextDouble(), IsUpper: true));
        long leastValid = random.Next(1, 4);
        var search = new GreatestSearch(
            goal, (value, _) => value < leastValid ? Invalid(value) : Exact(goal, value, curve(value)));
        long expected = 0;
        while (goal.Allows(curve(expected + 1))) expected++;
        long? found = search.Find(start: leastValid + random.Next(3000))?.Value;
        Assert.That(found, Is.EqualTo(expected < leastValid ? null : expected));
        Assert.That(search.Attempts, Has.Count.AtMost(45));
    }

    [Test]
    public void A_straight_line_on_the_log_scale_takes_few_runs()
    {
        var goal = new Goal("metric", new(1e-9, IsUpper: true));
        var search = new LeastSearch(goal, (value, _) => Exact(goal, value, Math.Exp(-0.04 * value)));
        Assert.That(search.Find(start: 160)?.Value, Is.EqualTo(519));
        Assert.That(search.Attempts, Has.Count.AtMost(5));
    }

    [TestCase(long.MaxValue)]
    [TestCase(50)]
    public void A_goal_out_of_reach_has_no_answer(long mostValid)
    {
        var goal = new Goal("metric", new(0.5, IsUpper: true));
        var search = new LeastSearch(goal, (value, _) => value > mostValid ? Invalid(value) : Exact(goal, value, 1));
        Assert.That(search.Find(start: 10), Is.Null);
        Assert.That(search.Attempts, Has.Count.AtMost(25));
    }

    [Test]
    public void A_miss_that_was_judged_in_haste_is_run_in_full()
    {
        var goal = new Goal("metric", new(0.5, IsUpper: true));
        Attempt Run(long value, bool mayEndEarly) => mayEndEarly && value < 20
            ? Exact(goal, value, 1) with { IsHasty = true }
            : Exact(goal, value, value < 17 ? 1 : 0);
        Assert.That(new LeastSearch(goal, Run).Find(start: 5)?.Value, Is.EqualTo(17));
    }

    static Attempt Exact(Goal goal, long value, double metric) =>
        new(value, goal.Allows(metric) ? Outcome.Met : Outcome.Missed, new Estimate(metric));

    static Attempt Invalid(long value) => new(value, Outcome.Invalid, default);
}
