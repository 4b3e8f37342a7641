using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Pdes.Cluster.Tests;

/// <summary>What a new user does, in folders outside the checkout.</summary>
public sealed partial class NewcomerTests
{
    static readonly TimeSpan BuildTime = TimeSpan.FromMinutes(5);

    // The lint step has run the analysers on this very code.
    static readonly (string, string) Unanalysed = ("RunAnalyzers", "false");

    static IEnumerable<string> Pages =>
        Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Append(Path.Combine(Repository.Root, "README.md"));

    [Test]
    [Category("Slow")]
    public void The_guides_commands_install_the_packages_and_run_a_model_of_ones_own()
    {
        using var scratch = new Scratch();
        FollowTheTutorialOnRoutines(scratch);
        var guide = new ManualPage("docs/tutorials/lp-model.md");
        string shown = Shell(scratch, string.Concat(guide.Blocks("sh")), HomeIn(scratch));
        AssertShows(guide, shown);
        Assert.That(shown, Does.Contain("mean_wait").And.Contain("loss_probability"));
        Assert.That(Regex.Count(shown, @"(null-message|window|time-warp)\W+[0-9a-f]{16}\W+same"), Is.EqualTo(3));
        Assert.That(File.ReadAllLines(scratch["Clinic/Clinics.cs"]), Has.Length.LessThan(80));

        // The guide shows the template's and the examples' own code, which is compiled here.
        string code = string.Concat(Directory.GetFiles(scratch["Clinic"], "*.cs").Select(File.ReadAllText))
            + RunExamplesFromThePackage(scratch);
        var listings = guide.Blocks("csharp").Concat(new ManualPage("docs/reference/models.md").Blocks("csharp"));
        Assert.That(
            listings,
            Is.Not.Empty.And.All.Matches<string>(block => code.Contains(block!, StringComparison.Ordinal)));

        // These go on in the same folder, and change the project.
        foreach (ManualPage next in Guides("change-a-model", "call-from-code"))
        {
            next.WriteFiles(scratch);
            AssertShows(next, Shell(scratch, "exec 2>&1\n" + string.Concat(next.Blocks("sh")), HomeIn(scratch)));
        }
    }

    [Test]
    [Category("Slow")]
    public void A_clone_builds_and_follows_the_tutorial_and_the_how_to()
    {
        if (!Path.Exists(Path.Combine(Repository.Root, ".git"))) Assert.Ignore("Skipped: this is no git checkout.");
        using var scratch = new Scratch();
        ManualPage[] pages =
        [
            new("docs/tutorials/size-a-buffer.md"),
            new("docs/tutorials/buffer-from-a-capture.md"),
            .. Guides("rare-losses", "staff-a-call-centre"),
        ];
        foreach (ManualPage page in pages) page.WriteFiles(scratch);
        string tutorial = string.Concat(pages.SelectMany(page => page.Blocks("sh")));
        string commands = $"git -c safe.directory='*' clone --quiet 'file://{Repository.Root}' clone\ncd clone\n"
            + $"cp ../*.toml .\n./run-cluster.sh\ntest -x tests/run.sh\n{tutorial}";
        string shown = Shell(scratch, commands, Unanalysed);
        foreach (ManualPage page in pages) AssertShows(page, shown);
        Assert.That(Regex.Count(shown, @"loss_probability\W+[\d.]+(e-\d+)?\W+[\d.]+(e-\d+)? to "), Is.EqualTo(3));
        Assert.That(shown, Does.Match("The least buffer with loss_probability at most 1e-9: 4[78]"));
        Assert.That(shown, Does.Contain("8,777 rows, 0 to 30.4847 s, 0 skipped"));
        string report = File.ReadAllText(scratch["clone/sizes/report.html"]);
        Assert.That(report, Does.Contain("loss_probability against buffer"));
        Assert.That(shown, Does.Match(@"agents\.service_level at least 80% in every period .* met"));
        Assert.That(File.ReadAllText(scratch["clone/day/periods.csv"]), Does.Contain("service_level"));
        Assert.That(File.ReadAllLines(scratch["clone/calls/records/jobs.csv"]), Has.Length.EqualTo(1 + 16_459));
    }

    [Test]
    [Category("Slow")]
    public void Every_scenario_in_the_docs_runs()
    {
        using var scratch = new Scratch();
        ManualPage[] pages = [.. Pages.Select(path => new ManualPage(path))];
        foreach (ManualPage page in pages) page.WriteFiles(scratch);

        // The main program has no model of routines. Those shown are from files that other tests run.
        string ofRoutines = string.Concat(((string[])["examples/routines", "src/Pdes.Templates/routines"])
            .SelectMany(folder => Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.toml"))
            .Select(File.ReadAllText));
        var errors = pages.SelectMany(page => page.Blocks("toml"))
            .Where(toml => !ofRoutines.Contains(toml, StringComparison.Ordinal))
            .Select(toml => Programs.Alone("run", scratch.Write("shown.toml", toml)).ErrorLines);
        Assert.That(errors, Is.Not.Empty.And.All.Empty);
    }

    [Test]
    public void Every_link_in_the_docs_leads_to_a_file()
    {
        var targets = Pages.SelectMany(page =>
            Link().Matches(File.ReadAllText(page))
                .Select(link => Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)));
        Assert.That(targets, Is.Not.Empty.And.All.Exist);
    }

    /// <summary>It leaves the packages and the templates installed.</summary>
    static void FollowTheTutorialOnRoutines(Scratch scratch)
    {
        var guide = new ManualPage("docs/tutorials/own-model.md");
        string[] steps = [.. guide.Blocks("sh").Select(InThisCheckout)];
        Shell(scratch, steps[0], Unanalysed);
        const string OnRanks = "mpiexec -n 2 examples/Examples run region --set end=20d --protocol time-warp\n";
        string shown = Shell(scratch, string.Concat(steps[1..]) + OnRanks, HomeIn(scratch));
        AssertShows(guide, shown);
        string digest = Regex.Match(shown, @"sequential\W+([0-9a-f]{16})").Groups[1].Value;
        Assert.That(shown, Does.Contain($"digest {digest}").And.Contain("time-warp on 2 MPI ranks"));

        string[] pages = ["README.md", "docs/how-to/come-from-simpy.md", "docs/reference/routines.md"];
        string code = string.Concat(Directory.GetFiles(scratch["Examples"], "*.cs").Select(File.ReadAllText))
            + File.ReadAllText(scratch["Bank/Program.cs"]);
        foreach (ManualPage page in pages.Select(path => new ManualPage(path)).Append(guide))
            foreach (string listing in page.Blocks("csharp")) Assert.That(code, Does.Contain(listing));

        static string InThisCheckout(string commands) =>
            commands.Replace("~/Pdes.Mpi", $"'{Repository.Root}'", StringComparison.Ordinal);
    }

    /// <summary>Each gives the metrics of the model that was written for release 0.1.0. Returns their code.</summary>
    static string RunExamplesFromThePackage(Scratch scratch)
    {
        string examples = Path.Combine(Repository.Root, "examples", "models");
        string script = $"""
            dotnet new pdes --name Three
            cp '{examples}'/*.cs '{examples}'/*.toml '{examples}'/*.csv Three
            dotnet publish Three --output three -warnaserror
            three/Three run Three/sir.toml --records --out sir
            three/Three run torus --set k=6 --out torus
            three/Three run shop --set shops=5 --out shop
            three/Three optimise
            """;
        Assert.That(Shell(scratch, script, HomeIn(scratch)), Does.Contain("The best crew is 3."));
        Assert.That(File.ReadAllLines(scratch["sir/records/people.csv"]), Has.Length.EqualTo(1 + 300));
        Assert.That(File.ReadAllText(scratch["sir/curves.csv"]), Does.Contain("people: S,day,0,280\n"));

        string edges = $"edges='{Path.Combine(examples, "edges.csv")}'";
        (string Model, string Key, string Metric)[] alike =
            [("sir", edges, "peak"), ("torus", "k=6", "max_link_use"), ("shop", "shops=5", "mean_downtime")];
        foreach ((string model, string key, string metric) in alike)
        {
            JsonNode before = Child.Run([Programs.UserModels, "run", model, "--set", key, "--json"]).Json;
            JsonNode now = JsonNode.Parse(File.ReadAllText(scratch[$"{model}/result.json"]))!;
            Assert.That($"{now["metrics"]![metric]}", Is.Not.Empty.And.EqualTo($"{before["metrics"]![metric]}"));
        }

        return string.Concat(Directory.GetFiles(examples, "*.cs").Select(File.ReadAllText));
    }

    /// <summary>
    /// A home folder for the templates, tools and package sources that the guide installs. It keeps the user's package
    /// sources.
    /// </summary>
    static (string, string)[] HomeIn(Scratch scratch)
    {
        Shell(scratch, "mkdir -p .nuget; if [ -d ~/.nuget/NuGet ]; then cp -rL ~/.nuget/NuGet .nuget; fi");
        return
        [
            ("HOME", scratch.Folder), ("DOTNET_CLI_HOME", scratch.Folder), ("NUGET_PACKAGES", scratch["cache"]),
            ("MSBUILDDISABLENODEREUSE", "1"), ("UseSharedCompilation", "false"),
            ("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
            ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
        ];
    }

    static string Shell(Scratch scratch, string script, params (string, string)[] environment)
    {
        using var child = new Child(["bash", "-ec", $"cd '{scratch.Folder}'\n{script}"], environment);
        Exit exit = child.Wait(BuildTime);
        Assert.That(exit.Code, Is.Zero, exit.Output + exit.Error);
        return exit.Output;
    }

    static IEnumerable<ManualPage> Guides(params string[] names) =>
        names.Select(name => new ManualPage($"docs/how-to/{name}.md"));

    /// <summary>A page whose commands are in sh blocks has their output in text blocks.</summary>
    static void AssertShows(ManualPage page, string output) =>
        Assert.That(ManualPage.FirstMissing(string.Concat(page.Blocks("text")), output), Is.Null, output);

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}
