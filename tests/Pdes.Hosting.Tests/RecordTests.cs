using System.Globalization;
using System.Text;
using CsCheck;
using Pdes.Hosting.Records;
using Pdes.Running;
using Pdes.Statistics;

namespace Pdes.Hosting.Tests;

/// <summary>Records, and the levels and tally arrays that can be worked out from them.</summary>
public sealed class RecordTests
{
    const string Lending = "model = 'lending'\ntick = 1\nwarmup = 70\n";
    const int End = 3000, Warmup = 70;

    static readonly string[] Tables = ["loans", "dues", "readers"];

    [Test]
    [Category("Slow")]
    public void Rows_and_metrics_are_the_same_on_any_ranks_under_any_protocol()
    {
        (RunResult reference, string[] files) = Record(new());
        IEnumerable<Setup> restless = Runs.ParallelLpProtocols.Select(protocol =>
            new Setup(protocol, 3, DelaySeed: 1) { More = new() { Arranger = () => new RestlessArranger(1, 300) } });
        foreach (Setup setup in Runs.Matrix.Where(setup => setup.Ranks < 8).Concat(restless))
        {
            (RunResult result, string[] own) = Record(setup);
            Assert.That(own, Is.EqualTo(files), $"{setup}");
            Assert.That(result.Answer(), Is.EqualTo(reference.Answer()), $"{setup}");
            Assert.That(CurveOf(result).Y, Is.EqualTo(CurveOf(reference).Y), $"{setup}");
        }

        Assert.That(Runs.Run($"{Lending}end = {End}", new()).Answer(), Is.EqualTo(reference.Answer()));
    }

    [Test]
    public void A_level_and_a_tally_array_agree_with_the_rows()
    {
        (RunResult result, string[] files) = Record(new());
        string[][] loans = Rows(files[0]);
        int[] levels = new int[End + 1];
        foreach (string[] loan in loans)
            for (int time = Whole(loan[0]); time <= End; time++) levels[time] += loan[3] == "lent" ? 1 : -1;
        Assert.That(result.Value("mean_on_loan"), Is.EqualTo(levels[Warmup..End].Average()).Within(1e-12));
        Assert.That(CurveOf(result).X, Is.EqualTo(Enumerable.Range(0, End / 10 + 1).Select(point => 10.0 * point)));
        Assert.That(CurveOf(result).Y, Is.EqualTo(levels.Where((_, time) => time % 10 == 0)));

        IEnumerable<string[]> counted = loans.Where(loan => loan is [_, "5", _, "lent", _] && Whole(loan[0]) >= Warmup);
        Assert.That(result.Value("reader.5"), Is.EqualTo(counted.Sum(loan => Whole(loan[4]))));
    }

    [Test]
    public void Rows_are_in_the_order_of_time_and_cause_and_one_dated_ahead_waits_for_its_time()
    {
        string[] files = Record(new()).Files;
        string[][] loans = Rows(files[0]);
        Assert.That(files[0], Does.StartWith("time,reader,book,deed,length_in_ticks\n0,0,0,lent,"));
        Assert.That(loans.Select(loan => Whole(loan[0])), Is.Ordered);
        string[] deeds = [.. loans.Where(loan => loan[2] == "3").Select(loan => loan[3])];
        Assert.That(deeds, Is.EqualTo(deeds.Select((_, turn) => turn % 2 == 0 ? "lent" : "given_back")));

        string[][] dues = Rows(files[1]);
        IEnumerable<string> returns =
            loans.Where(loan => loan[3] == "given_back").Select(loan => loan[2] + "@" + loan[0]);
        Assert.That(dues.Select(due => Whole(due[1])), Is.Ordered);
        Assert.That(dues.Select(due => due[0] + "@" + due[1]).Order(), Is.EqualTo(returns.Order()));
        Assert.That(files[2], Does.Match("^reader,shelf,is_keen,share,last_loan\n0,novels,true,0,\n"
            + "1,\"maps, \"\"old\"\"\",true,0.125,29\\d\\d\n"));
    }

    [Test]
    public void The_curve_of_repeated_runs_is_their_mean_at_the_asked_steps()
    {
        // A book is out for 4 ticks in 6.5.
        var repeated = new Setup(new Engines.Segments.ReplicationsProtocol { Segments = 40 }, Ranks: 2);
        RunResult result = Runs.Run($"{Lending}end = 40000\nevery = 250", repeated);
        Assert.That(result.Value("mean_on_loan"), Is.EqualTo(12 * 4 / 6.5).Within(1).Percent);
        Assert.That(CurveOf(result).X[..3], Is.EqualTo(new[] { 0, 250, 500 }));
        Assert.That(CurveOf(result).Y[1..4], Is.All.EqualTo(12 * 4 / 6.5).Within(1));
    }

    [Test]
    public void Ticks_are_written_as_their_exact_decimal() =>
        Gen.Select(Gen.Long[0, TimeScale.MaxTicks], Gen.Int[0, 62], Gen.Int[0, 18]).Sample(
            (ticks, shift, decimals) =>
            {
                double tick = double.Parse($"1e-{decimals}", CultureInfo.InvariantCulture);
                byte[] text = new byte[48];
                int length = new TickFormat(new(tick)).Write(ticks >> shift, text);
                decimal exact = (ticks >> shift) * (decimal)tick;
                string expected = exact.ToString("0.##################", CultureInfo.InvariantCulture);
                return Encoding.UTF8.GetString(text, 0, length) == expected;
            },
            seed: "0N0XIzNsQ0O2",
            iter: 2000);

    [TestCase("BikeID", "bike_id")]
    [TestCase("BikeIDs", "bike_ids")]
    [TestCase("TCPPort", "tcp_port")]
    [TestCase("Left_At", "left_at")]
    [TestCase("P99Wait", "p99_wait")]
    public void Capitals_in_a_row_are_one_word_of_a_column(string field, string column) =>
        Assert.That(Wording.Names.Snake(field), Is.EqualTo(column));

    [TestCase("same")]
    [TestCase("other")]
    [TestCase(null)]
    [Category("Slow")]
    public void Records_are_whole_across_a_resume_on_other_ranks(string? folder)
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("lending.toml", $"{Lending}end = 1000");
        Command("run", scenario, "--records", "--out", scratch["same"], "--checkpoint", scratch["saved"]);

        // As a run leaves it that was killed after its checkpoint.
        File.AppendAllText(scratch["same/records/loans.csv"], "1001,half a ro");
        File.Move(scratch["same/records/loans.csv"], scratch["same/records/loans.csv.partial"]);
        string[] output = folder is null ? [] : ["--out", scratch[folder]];
        string[] resume = ["resume", scratch["saved"], "--set", $"end={End}", "--protocol", "time-warp", .. output];
        Exit exit = Child.Run(Programs.Mpiexec(Programs.Mpich, 3, [Programs.WithTestModels, .. resume, "--json"]));
        (RunResult unbroken, string[] files) = Record(new());
        Assert.That(FilesIn(scratch[folder ?? "same"]), Is.EqualTo(files));
        Assert.That((long)exit.Json["records"]![0]!["rows"]!, Is.EqualTo(Rows(files[0]).Length));
        Assert.That($"{exit.Json["digest"]}", Is.EqualTo($"{unbroken.Digest:x16}"));
        IEnumerable<double> curve = exit.Json["series"]!["on loan"]!["y"]!.AsArray().GetValues<double>();
        Assert.That(curve, Is.EqualTo(CurveOf(unbroken).Y));
    }

    [Test]
    [Category("Slow")]
    public void What_would_leave_a_gap_in_the_records_is_refused_and_earlier_ones_move_aside()
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("lending.toml", $"{Lending}end = 500");
        string[] recording = ["run", scenario, "--records", "--out", scratch["out"]];
        Assert.That(Command("run", scenario, "--records").Error, Does.Contain("--records needs --out"));
        Assert.That(Command([.. recording, "--repeat", "3"]).Error, Does.Contain("needs an exact protocol"));

        Command([.. recording, "--checkpoint", scratch["with"]]);
        string[] first = FilesIn(scratch["out"]);
        Command("run", scenario, "--out", scratch["out"], "--checkpoint", scratch["without"]);
        Assert.That(FilesIn(scratch["out/earlier-1"]), Is.EqualTo(first));
        Assert.That(File.ReadAllText(scratch["out/curves.csv"]), Does.Contain("on loan,time,500,"));
        Assert.That(Command("resume", scratch["with"]).ErrorLines, Has.One.Contains("loans.csv' is gone"));
        Assert.That(Command("resume", scratch["without"], "--records").ErrorLines, Has.One.Contains("began without"));
    }

    [Test]
    [Category("Slow")]
    public void An_older_checkpoint_keeps_a_later_runs_rows_aside_with_its_result()
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("lending.toml", $"{Lending}end = 500");
        Command("run", scenario, "--records", "--out", scratch["out"], "--checkpoint", scratch["old"]);
        Command("resume", scratch["old"], "--set", "end=2000", "--out", scratch["out"], "--checkpoint", scratch["new"]);
        string[] later = FilesIn(scratch["out"]);
        string result = File.ReadAllText(scratch["out/result.json"]);

        Exit exit = Command("resume", scratch["old"], "--set", "end=600");
        Assert.That(exit.Output, Does.Contain($"Rows in {scratch["out/records/loans.csv"]}"));
        Assert.That(FilesIn(scratch["out/earlier-2"]), Is.EqualTo(later));
        Assert.That(File.ReadAllText(scratch["out/earlier-2/result.json"]), Is.EqualTo(result));
        Assert.That(scratch["out/result.json"], Does.Not.Exist);
        Assert.That(Directory.GetFiles(scratch["out/records"]), Has.Length.EqualTo(Tables.Length));

        Assert.That(Command("resume", scratch["new"]).Error, Does.Contain($"--out {scratch["out/earlier-2"]}"));
        Command("resume", scratch["new"], "--set", $"end={End}", "--out", scratch["out/earlier-2"]);
        Assert.That(FilesIn(scratch["out/earlier-2"]), Is.EqualTo(Record(new()).Files));
    }

    [TestCase(true)]
    [TestCase(false)]
    public void A_killed_runs_rows_are_cut_only_if_no_checkpoint_needs_them(bool hasLaterCheckpoint)
    {
        using var scratch = new Scratch();
        var table = new RecordShape("t", typeof(ValueTuple<int>));
        RecordFile Open() => new(new(scratch.Folder, () => Serilog.Core.Logger.None), table, [.. "n\n"u8]);
        Extent first;
        using (RecordFile killed = Open())
        {
            killed.Append("1\n"u8, rows: 1);
            first = killed.Secure();
            killed.Append("2\n"u8, rows: 1);
            if (hasLaterCheckpoint) killed.Secure();
        }

        File.AppendAllText(scratch["records/t.csv.partial"], "3\n");
        using RecordFile resumed = Open();
        resumed.GoOnFrom(first, scratch.Folder);
        resumed.Close();
        Assert.That(File.ReadAllText(resumed.DraftPath), Is.EqualTo("n\n1\n"));
        IEnumerable<string> kept = Directory.GetDirectories(scratch.Folder, "earlier-*")
            .Select(folder => File.ReadAllText(Path.Combine(folder, "records", "t.csv.partial")));
        Assert.That(kept, hasLaterCheckpoint ? Is.EqualTo(["n\n1\n2\n3\n"]) : Is.Empty);
    }

    static Exit Command(params string[] arguments) => Child.Run([Programs.WithTestModels, .. arguments]);

    static int Whole(string cell) => int.Parse(cell, CultureInfo.InvariantCulture);

    static string[][] Rows(string file) => [.. file.TrimEnd('\n').Split('\n').Skip(1).Select(line => line.Split(','))];

    static Series CurveOf(RunResult result) => result.Series.Single(series => series.Name == "on loan");

    static string[] FilesIn(string folder) =>
        [.. Tables.Select(table => File.ReadAllText(Path.Combine(folder, "records", $"{table}.csv")))];

    static (RunResult Result, string[] Files) Record(Setup setup)
    {
        using var scratch = new Scratch();
        RunResult result = Runs.Record(() => Runs.Load($"{Lending}end = {End}").Model, setup, scratch.Folder);
        return (result, FilesIn(scratch.Folder));
    }
}
