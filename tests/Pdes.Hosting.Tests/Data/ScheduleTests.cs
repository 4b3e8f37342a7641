using Pdes.Data;
using Pdes.Hosting.Input;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Data;

/// <summary>Tables of rates, in the shapes that people give them. Their periods last 6 hours.</summary>
public sealed class ScheduleTests
{
    [TestCase("from,calls\n06:00,5\n12:00,7")]
    [TestCase("Calls by period\n\nperiod;calls\n06:00-12:00;5\n12:00 - 18:00;7\nTotal;12")]
    [TestCase("time,calls\n6 AM,5\n12 PM,7")]
    [TestCase("time,calls\n6-12 pm,5\n12-6 pm,7")]
    [TestCase("hour,calls\n6,5\n12,7")]
    [TestCase("time,calls\n12:00,7\n6:00,5")]
    [TestCase("to,calls\n12:00,5\n18:00,7")]
    [TestCase("to,from,calls,mean talk\n12:00,06:00,5,3:10\n18:00,12:00,7,2:50")]
    [TestCase("start,calls\n2024-03-01 06:00:00,5\n2024-03-01 12:00:00,7")]
    [TestCase("time,calls\n6:00,0\n12:00,5\n18:00,7\n24:00,0")]
    [TestCase("time,calls\n6:00,5\n12:00,7\n18:00,0\n0:00,0")]
    [TestCase("calls,time\n5,06:00\n7,12:00\n0,18:00")]
    [TestCase("calls,talk\n0,3:10\n5,2:15\n7,4:00\n0,3:30")]
    [TestCase("n,calls\n1,0\n2,5\n3,7\n4,0")]
    public void A_day_has_its_rates_in_their_periods(string table) =>
        Assert.That(RatesOf(table, "column = 'calls'"), Is.EqualTo(new[] { 0, 5, 7, 0 }));

    [TestCase("from,Mon,Wed\n06:00,1,3\n12:00,2,4", "column = ['Mon', 'Wed']")]
    [TestCase("from,Monday,Wednesday,Total\n06:00,1,3,4\n12:00,2,4,6\nTotal,3,7,10", "")]
    [TestCase("Wed,Tue,Mon,time,remarks\n3,0,1,06:00,checked\n4,0,2,12:00,", "")]
    [TestCase("day,6,12\nMon,1,2\nWed,3,4", "")]
    [TestCase(";06:00;12:00;Total\nMon;1;2;3\nWed;3;4;7", "")]
    [TestCase("day,time,calls\nMon,06:00,1\n,12:00,2\nWed,06:00,3\n,12:00,4", "column = 'calls'")]
    [TestCase("when,calls\nMon 06:00,1\nWed 06:00,3\nMon 12:00,2\nWed 12:00,4", "column = 'calls'")]
    public void A_week_may_have_its_days_across_or_down(string table, string keys) =>
        Assert.That(
            RatesOf(table, keys),
            Is.EqualTo((double[])[0, 1, 2, 0, 0, 0, 0, 0, 0, 3, 4, 0, .. new double[16]]));

    [TestCase("time,calls\n06:00,5\n07:00,7", "", "is \"6h\", but the periods in the file of 'rates' are 60 minutes")]
    [TestCase("time,calls\n07:00,5\n13:00,7", "", "do not fit evenly into a day")]
    [TestCase("time,queue,calls\n06:00,a,5\n06:00,b,1\n12:00,a,7", "", ":3: an earlier row is for the same period")]
    [TestCase("queue,time,calls\na,06:00,5\na,12:00,7\nb,06:00,1", "", ":4: the times start again under another label")]
    [TestCase("time,calls\n12:00,5\n1:00,7", "", ":3: the times start again after noon")]
    [TestCase("from,to,calls\n06:00,08:00,5\n12:00,18:00,7", "", ":2: the period does not last as long")]
    [TestCase("time,calls\n06:00-11:59,5\n12:00-12:30,7", "", ":3: the period does not last as long")]
    [TestCase("name,calls\nearly,5\nlate,7", ", times = 'name'", "must have a time in every row")]
    public void Times_that_do_not_give_the_periods_are_refused(string table, string keys, string message) =>
        ModelData.AssertRefused(() => RatesOf(table, $"column = 'calls'{keys}"), message);

    [Test]
    public void A_day_whose_name_is_not_known_is_not_dropped() => ModelData.AssertRefused(
        () => RatesOf("time,Mon,Tue,Wendesday,Thu\n06:00,1,2,3,4\n12:00,1,2,3,4", ""), "Say which with 'column'");

    [TestCase("times = false", new[] { 5.0, 1, 7 })]
    [TestCase("where = { queue = 'a' }", new[] { 0.0, 5, 7, 0 })]
    public void A_key_settles_them(string keys, double[] rates) => Assert.That(
        RatesOf("time,queue,calls\n06:00,a,5\n06:00,b,1\n12:00,a,7", $"column = 'calls', {keys}"), Is.EqualTo(rates));

    static double[] RatesOf(string table, string keys)
    {
        using var scratch = new Scratch();
        using var shelf = new DataShelf();
        scratch.Write("data.csv", table);
        var reading = new Reading(new DataFiles(scratch.Folder, new(), shelf));
        string written = $"{{ every = '6h', rates = {{ file = 'data.csv'{(keys is "" ? "" : ",")} {keys} }} }}";
        double[] rates =
            new ScenarioKeys((TableNode)TomlTree.ParseValue(written, "test"), "", reading).Numbers("rates", 0, 99);
        reading.ThrowIfFailed();
        return rates;
    }
}
