using Pdes.Hosting.Reports;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Showing;

public sealed class TimeFormatTests
{
    [TestCase("s", 12.3, "12.3 s")]
    [TestCase("s", 246, "4.1 min")]
    [TestCase("s", -5400, "-1.5 h")]
    [TestCase("s", 0.25, "0.25 s")]
    [TestCase("us", 0.25, "250 ms")]
    [TestCase("us", 5e-7, "0.5 us")]
    [TestCase("us", 0, "0 s")]
    [TestCase("s", null, "-")]
    [TestCase("", 246, "246")]
    public void A_time_gets_the_largest_unit_that_it_fills(string finest, double? time, string shown) =>
        Assert.That(FormatOf(finest).Text(time), Is.EqualTo(shown));

    [Test]
    public void An_interval_has_the_unit_of_its_value() => Assert.That(
        FormatOf("s").ScaleFor(63).IntervalText(54, 72, isTrusted: false), Is.EqualTo("0.9 to 1.2 min (not trusted)"));

    [TestCase("service = 1", null)]
    [TestCase("service = '4min'", "s")]
    [TestCase("service = { dist = 'uniform', min = '300 usec', max = '2ms' }", "us")]
    public void A_scenario_knows_its_finest_unit(string service, string? unit)
    {
        string toml = $"model = 'queueing'\nend = 1e3\n[[stations]]\nname = 'a'\narrivals = 500\n{service}";
        Assert.That(Runs.Load(toml).FinestUnit?.Name, Is.EqualTo(unit));
    }

    [TestCase("s", 86_400, 86_400, "24h", 7200)]
    [TestCase("s", 86_400, 29_100, "8h05", 7200)]
    [TestCase("s", 604_800, 115_200, "1d 8h", 86_400)]
    [TestCase("s", 604_800, 0, "0d", 86_400)]
    [TestCase("s", 3600, 900, "15min", 300)]
    [TestCase("ms", 0.01, 0.0025, "2.5ms", 0.001)]
    [TestCase("", 1440, 480, "480", 200)]
    public void A_cycle_is_read_like_a_clock(string finest, double length, double time, string shown, double step)
    {
        var clock = new CycleClock(length, FormatOf(finest));
        Assert.That(clock.Text(time), Is.EqualTo(shown));
        Assert.That(clock.Axis.Step, Is.EqualTo(step).Within(1e-9).Percent);
    }

    static TimeFormat FormatOf(string finest) => new(TimeUnit.Named(finest));
}
