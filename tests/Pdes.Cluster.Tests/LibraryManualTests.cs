using System.Text.RegularExpressions;
using Pdes.Hosting;

namespace Pdes.Cluster.Tests;

/// <summary>The code of the guides to library calls and to testing one LP, on the template's model.</summary>
public sealed partial class LibraryManualTests
{
    readonly Simulator simulator = new Simulator().AddModel("clinics", keys => new Clinics(keys));

    [Test]
    public void Every_block_of_the_page_is_in_a_test()
    {
        string own = Squeezed(Text("tests/Pdes.Cluster.Tests/LibraryManualTests.cs"))
            + Squeezed(Text("tests/Pdes.Hosting.Tests/Library/LpTesterTests.cs"));
        string pages = Text("docs/how-to/call-from-code.md") + Text("docs/how-to/test-one-lp.md");
        string[] blocks = [.. CodeBlock().Matches(pages).Select(block => block.Groups[1].Value)];
        Assert.That(blocks, Has.Length.EqualTo(4));
        foreach (string block in blocks) Assert.That(own, Does.Contain(Squeezed(block)));

        static string Text(string path) => File.ReadAllText(Path.Combine(Repository.Root, path));

        static string Squeezed(string code) => string.Concat(code.Where(letter => !char.IsWhiteSpace(letter)));
    }

    [Test]
    public void A_search_finds_what_theory_gives()
    {
        string file = Path.Combine(Repository.Root, "src/Pdes.Templates/content/clinics.toml");

        var simulator = new Simulator().AddModel("clinics", keys => new Clinics(keys));
        double longest = 0;
        for (double minutes = 4; minutes < 12; minutes++)
        {
            SimulationResult result = simulator.Simulate(ScenarioSource.Named(file).With("treatment.mean", minutes));
            if (result.ValueOf("mean_wait") > 13) break;
            longest = minutes;
        }

        // Each clinic is M/M/1, with a mean wait of s * s / (12 - s): 9.8 for 7 minutes, and 16 for 8.
        Assert.That(longest, Is.EqualTo(7));
    }

    [Test]
    public void A_scenario_from_code_runs_to_a_precision()
    {
        ScenarioSource scenario = ScenarioSource.OfModel("clinics")
            .With("end", 1e7).With("warmup", 500).With("towns", 8).With("travel", 30).With("treatment", 6)
            .With("gap.dist", "exponential").With("gap.mean", 12);
        var options = new SimulationOptions { Precision = 0.05, Threads = 1 };
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        MetricResult wait = simulator.Simulate(scenario, options, cancellation.Token)["mean_wait"];

        // M/D/1 at half load.
        Assert.That(wait.Value, Is.EqualTo(3).Within(10).Percent);
        Assert.That(wait.High - wait.Value, Is.LessThanOrEqualTo(0.05 * wait.Value!.Value));
    }

    [Test]
    public void A_clinic_is_tested_alone()
    {
        ScenarioSource keys = ScenarioSource.OfModel("clinics")
            .With("towns", 1).With("gap", 12).With("travel", 30).With("treatment", 9);
        using var clinic = simulator.Test<Clinic, Signal>(keys);
        clinic.Deliver(at: 1, Signal.Arrives);
        clinic.Deliver(at: 3, Signal.Arrives);
        clinic.AdvanceTo(10);

        Assert.That(clinic.Sent[^1], Is.EqualTo(new SentMessage<Signal>(clinic.Id, At: 19, Signal.Treated)));
        Assert.That(clinic.Total(clinic.Model<Clinics>().Waits.Sum), Is.EqualTo(7));
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
