namespace Pdes.Hosting.Tests.Migrating;

/// <summary>A run that another build of the model resumes equals an unbroken one.</summary>
[NonParallelizable]
public sealed class MigratedRunTests
{
    static readonly string[] Protocols = ["sequential", "window", "null-message", "time-warp"];

    static readonly Dictionary<string, Build> Builds = new()
    {
        [nameof(Original)] = new(() => new DepotModel<Original>()),
        [nameof(Permuted)] = new(() => new DepotModel<Permuted>()),
        [nameof(Shrunk)] = new(() => new DepotModel<Shrunk>()),
        [nameof(Extended)] = new(() => new DepotModel<Extended>()),
        [nameof(Computed)] = new(() => new DepotModel<Computed>()),
    };

    [TestCase(nameof(Permuted), "the fields of Permuted are reordered")]
    [TestCase(nameof(Shrunk), "Shrunk.Check is dropped")]
    [TestCase(nameof(Extended), "Extended.Three is added, starting at 3")]
    [TestCase(nameof(Computed), "Computed is computed from Original")]
    [Category("Wide")]
    public void At_any_time_on_any_ranks(string build, string logged)
    {
        var random = new Random(logged.Length);
        string[] Anyhow() =>
            ["--protocol", Protocols[random.Next(Protocols.Length)], "--threads", $"{random.Next(1, 4)}"];
        for (int seed = 1; seed <= 3; seed++)
        {
            using var scratch = new Scratch();
            string scenario = Build.Scenario(scratch, end: 200, seed);
            string[] run = ["run", scenario, "--set", $"end={random.Next(1, 120)}", "--checkpoint", scratch["saved"]];
            Builds[nameof(Original)].Run([.. run, .. Anyhow()]);
            Exit migrated = Builds[build].Run(["resume", scratch["saved"], "--set", "end=150", .. Anyhow()]);
            Assert.That(migrated.Error, Does.Contain(logged));

            Exit resumed = Builds[build].Run(["resume", scratch["saved"], "--set", "end=200", .. Anyhow()]);
            Assert.That(resumed.Error, Does.Not.Contain("Migrating"));
            Assert.That(resumed.Answer, Is.EqualTo(Builds[nameof(Original)].Run("run", scenario).Answer));
        }
    }

    [TestCase("atm-lps")]
    [TestCase("stations")]
    [TestCase("phold")]
    public void Format_2_of_a_built_in_model_is_checked(string name) =>
        Assert.That(ResumeStored(name, Builds[nameof(Original)]).Error, Does.Not.Contain("could not be checked"));

    static Exit ResumeStored(string name, Build build)
    {
        using var scratch = new Scratch();
        string stored = Path.Combine(Repository.Root, "tests", "Pdes.Hosting.Tests", "stored");
        File.Copy(Path.Combine(stored, $"{name}.format-2.msgpack"), scratch["checkpoint.msgpack"]);
        Exit exit = build.Run("resume", scratch.Folder, "--threads", "2");
        Assert.That(exit.Code, Is.Zero, exit.Error);
        return exit;
    }
}
