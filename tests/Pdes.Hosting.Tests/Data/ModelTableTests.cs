using Pdes.Scenarios;
using static Pdes.Hosting.Tests.Data.ModelData;

namespace Pdes.Hosting.Tests.Data;

/// <summary>The tables and lists that a model asks for, each traced by hand.</summary>
public sealed class ModelTableTests
{
    const string Towns = "Oslo 700 -1.5 60|NA 20 2.25 9|Mo i Rana 31 0 180";

    [TestCase("name,people,x,drive\nOslo,700,-1.5,60\nNA,20,2.25,\nMo i Rana,31,0,3 min\n", "", "")]
    [TestCase("Towns\n\nX;Drive;Name;People\n-1,5;60;Oslo;700\n2,25;NA;NA;20\n0;180;Mo i Rana;31\n", "", "Title 1")]
    [TestCase("name,people,x,drive\nOslo,700,-1.5,60\nNA,20,2.25,\nMo i Rana,31,0,180\nTotal,751,,\n", "", "Total 1")]
    [TestCase("name,people,x,drive\nOslo,700,-1.5,60\nNA,20,2.25,\nMo i Rana,31,0,180\nSum,751,0.75,\n", "", "Total 1")]
    [TestCase("name\tpeople\tx\tdrive\nOslo\t700\t-1.5\t0:01:00\nNA\t20\t2.25\t\n\"Mo i Rana\"\t31\t0\t0:03:00\n"
        + "\nSource: a census\t\t\t\n", "", "Footer 1")]
    [TestCase("name,people,x,drive\nOslo,700,-1.5,60\nX,,,\nNA,20,2.25,\nMo i Rana,31,0,180",
        "skip_lines=3", "Listed 1")]
    public void A_table_is_read_however_it_is_saved(string text, string hints, string skips)
    {
        var read = Read(text, text.Contains(" min", StringComparison.Ordinal) ? "unit = 's'" : hints, ReadTowns);
        Assert.That(read.Value, Is.EqualTo(Towns));
        Assert.That(read.Summary.Skips(), Is.EqualTo(skips));
    }

    [TestCase("A,1,1\nB,,2\nC,3,3", "data.csv:3: 'B,,2' has no value in column 'people'")]
    [TestCase("A,1,1\nB,2,NA", "data.csv:3: 'B,2,NA' has no value in column 'x'")]
    [TestCase("A,1,1\nB,,", "data.csv:3:")]
    [TestCase("A,1,1\nB,2", "data.csv:3:")]
    [TestCase("A,,\nB,2,2", "data.csv:2:")]
    [TestCase("A,1,1\n,7,2\nC,3,3", "data.csv:3: column 'name' is blank")]
    [TestCase("A,1,1\nMax,2,oops", "data.csv:3: 'oops' is not a number")]
    [TestCase("A,1,1\nB,2.5,2", "data.csv:3: '2.5' is not a whole number")]
    [TestCase("A,1,1\n\nB,-2,2\nC,3,3", "data.csv:4: column 'people' must be at least 1, but is -2")]
    public void A_wrong_row_is_refused_by_its_line(string rows, string message) =>
        AssertRefused(() => Read("name,people,x\n" + rows, "", ReadTowns), message);

    [Test]
    public void An_absent_column_is_named_or_takes_its_fallback()
    {
        Assert.That(Read("name,people,x\nA,1,1e-40", "", ReadTowns).Value, Is.EqualTo("A 1 1E-40 9"));
        AssertRefused(() => Read("name,peple,x\nA,1,2", "", ReadTowns), "no column 'people'");
    }

    [TestCase("name,bikse\nA,8\nC,6\nOld Town,12", "data.csv:1: the file has no column 'bikes'. Did you mean 'bikse'?")]
    [TestCase("Our stations\nnmae;bike\nOld Town;12", "data.csv:2: the file has no column 'bikes'. Did you mean")]
    [TestCase("stop,racks\nA,8\nOld Town,12", "data.csv:1: the file has no column 'bikes'. Known: stop, racks.")]
    [TestCase("name,bikes\nA,8\nB,1O\nC,3", "data.csv:3: '1O' is not a number (column 'bikes')")]
    [TestCase("name,bikes,rate\nA,8,1\nB,1,1O", "data.csv:3: '1O' is not a number (column 'rate')")]
    [TestCase("name,bikes\nA,8\nB,1.5", "18 digits (column 'bikes')")]
    public void A_wrong_column_is_named(string text, string message) =>
        AssertRefused(() => Read(text, "", CountStations), message);

    [TestCase("E,40,", 5, "")]
    [TestCase("\nE,40,1", 5, "")]
    [TestCase("105,40,", 5, "")]
    [TestCase("Total,40,", 4, "Total 1")]
    [TestCase(",40,", 4, "Total 1")]
    public void A_row_with_a_name_is_no_total(string last, int count, string skips)
    {
        var read = Read($"name,bikes,rate\nA,8,1\nB,12,2\nC,6,1\nD,14,1\n{last}", "", CountStations);
        Assert.That((read.Value, read.Summary.Skips()), Is.EqualTo((count, skips)));
        Assert.That(read.Summary.Notes, count == 5 ? Has.One.Contains("was kept") : Is.Empty);
    }

    [TestCase("Total Fitness,40,")]
    [TestCase("Max,40,")]
    public void A_name_that_may_label_a_total_is_asked_about(string last) => AssertRefused(
        () => Read($"name,bikes,rate\nA,8,1\nB,12,2\nC,6,1\nD,14,1\n{last}", "", CountStations), "keep_lines = [6]");

    [TestCase("rates", 1)]
    [TestCase("raet", 1)]
    [TestCase("Rate (per h)", 1)]
    [TestCase("area", 0)]
    public void An_unused_column_that_is_nearly_an_absent_one_gets_a_note(string header, int notes) => Assert.That(
        Read($"name,bikes,{header}\nA,8,1", "", CountStations).Summary.Notes,
        Has.Exactly(notes).Contains($"unused column '{header}'"));

    [TestCase("name,role\nAnn Lee,nurse\nBo,\"a, b\"\n")]
    [TestCase("Staff list\nrole;name\nnurse;Ann Lee\na, b;Bo\nAs of May\n")]
    [TestCase("| name | role |\n|---|---|\n| Ann Lee | nurse |\n| Bo | a, b |\n")]
    public void A_table_may_be_all_text(string text)
    {
        string Staff(ScenarioKeys keys)
        {
            DataRows rows = keys.Rows("data");
            return string.Join('|', rows.Text("name").Zip(rows.Text("role"), (name, role) => $"{name}={role}"));
        }

        Assert.That(Read(text, "", Staff).Value, Is.EqualTo("Ann Lee=nurse|Bo=a, b"));
    }

    [Test]
    public void Columns_may_be_used_one_by_one_and_a_row_rejected()
    {
        static int Second(ScenarioKeys keys)
        {
            DataRows rows = keys.Rows("data");
            string[] names = [.. rows.Text("name")];
            long[] beds = [.. rows.Whole("2")];
            rows.Reject(1, $"{names[1]} has {beds[1]} beds");
            return rows.Count;
        }

        AssertRefused(() => Read("name,beds\n# x\nA,4\nB,5\n", "", Second), "data.csv:4: B has 5 beds");
    }

    [Test]
    public void A_files_error_comes_before_those_that_follow_from_it([Values] bool isGraph)
    {
        int Checked(ScenarioKeys keys)
        {
            keys.Reject("size", "does not fit the file");
            return isGraph ? keys.Graph("data").NodeCount : CountStations(keys);
        }

        string[] lines = Assert.Throws<Scenarios.ScenarioException>(() => Read("", "", Checked))!.Message.Split('\n');
        Assert.That(lines, Has.Length.EqualTo(3));
        Assert.That(lines[0], Does.Contain("data.csv"));
        Assert.That(lines[1], Does.StartWith("Mend that first"));
    }

    [TestCase("hour,rate\n0,5\n1,0\n2,7.5\nTotal,12.5\n", "column = 'rate'")]
    [TestCase("5\n0\n7.5\n", "decimal = '.'")]
    [TestCase("5;0;7,5\n", "decimal = ','")]
    [TestCase("5\n\n0\n7.5\n", "skip_lines = 2")]
    public void A_list_comes_from_a_file(string text, string hints) =>
        Assert.That(Read(text, hints, keys => keys.Numbers("data", 0, 9)).Value, Is.EqualTo([5, 0, 7.5]));

    [TestCase("n\n5\n\n7\n", "data.csv:3: a value is blank")]
    [TestCase("n\n5\nNA\n7\n", "data.csv:3:")]
    [TestCase("n\n5\n7\nNA\n", "data.csv:4:")]
    [TestCase("NA\n5\n7\n", "data.csv:1:")]
    [TestCase("5;;7\n", "data.csv:1: a value is blank")]
    [TestCase("n\n5\n70\n", "data.csv:3: the value must be at most 9")]
    public void A_list_has_no_holes(string text, string message) =>
        AssertRefused(() => Read(text, "decimal = '.'", keys => keys.Wholes("data", 0, 9)), message);

    [TestCase("hour,rate\n8,5\n9,\n10,7\n", "column = 'rate'")]
    [TestCase("hour,rate\n8,\n9,6\n10,7\n", "column = 'rate'")]
    [TestCase("hour,rate\n8,5\n9,6\n10\n", "column = 'rate'")]
    [TestCase("hour,rate\n8,5\n9,-1\n10,7\n", "column = 'rate', missing = -1")]
    [TestCase("rate\n5\nNA\n7\n", "column = 'rate'")]
    [TestCase("rate\n5\n\n7\n", "column = 'rate'")]
    [TestCase("5;;7\n", "decimal = '.'")]
    public void A_blank_in_a_schedule_is_to_be_filled_and_not_skipped(string text, string hints)
    {
        var error = Assert.Throws<ScenarioException>(() => Read(text, hints, keys => keys.Numbers("data", 0, 9)));
        Assert.That(error!.Message, Does.Contain("Give it a value").And.Not.Contain("skip_lines"));
    }

    [Test]
    public void A_row_of_a_table_with_a_blank_may_be_skipped() =>
        AssertRefused(() => Read("name,people,x\nA,1,1\nB,,2\nC,3,3", "", ReadTowns), "skip_lines = [3]");

    [Test]
    public void Service_times_and_classes_follow_their_rows()
    {
        // Pairs of rows are swapped, over more rows than the window that sorts them.
        const int Rows = 50_000;
        IEnumerable<int> times = Enumerable.Range(0, Rows).Select(row => row ^ 1);
        string text = "t,talk,kind\n" + string.Join('\n', times.Select(time => $"{time},{time % 7 + 1},k{time % 3}"));
        const string Hints = "column = 't', service = 'talk', service_unit = 'min', class = 'kind', start = 2";
        Read(text, Hints, keys =>
        {
            Recording trace = keys.Recording("data", RecordingColumns.Service | RecordingColumns.Class)!;
            trace.Gap.Bind(new(1));
            int[] rows = [.. Enumerable.Range(0, Rows - 2)];
            Assert.That(rows.All(row => trace.ServiceTicksOf(row) == 60 * ((row + 2) % 7 + 1)));
            Assert.That(rows.All(row => trace.Classes[trace.ClassOf(row)] == $"k{(row + 2) % 3}"));
            Assert.That(string.Join(' ', trace.Classes), Is.EqualTo("k2 k0 k1"));
            Assert.That(trace.MinServiceTicks, Is.EqualTo(60));
            Assert.That(trace.Service!.Distribution.Mean, Is.EqualTo(240).Within(0.1));
            return trace;
        });
    }

    static int CountStations(ScenarioKeys keys)
    {
        DataRows stations = keys.Rows("data");
        stations.Text("name");
        stations.Whole("bikes");
        stations.Number("rate", fallback: 1);
        return stations.Count;
    }

    static string ReadTowns(ScenarioKeys keys)
    {
        DataRows towns = keys.Rows("data");
        Column<string> name = towns.Text("name");
        Column<long> people = towns.Whole("people", min: 1);
        Column<double> x = towns.Number("x"), drive = towns.Time("drive", fallback: 9);
        string Town(int at) => $"{name[at]} {people[at]} {x[at]} {drive[at]}";
        return string.Join('|', Enumerable.Range(0, towns.Count).Select(Town));
    }
}
