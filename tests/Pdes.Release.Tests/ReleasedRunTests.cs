using System.Text.Json.Nodes;

namespace Pdes.Release.Tests;

/// <summary>
/// Each stored run, SCENARIO.PROTOCOL, has the release's answer and a checkpoint that it took on the way there.
/// </summary>
public sealed class ReleasedRunTests
{
    static readonly string[] UserScenarios = ["shop", "sir", "torus"];

    static IEnumerable<string> AllRuns =>
        Directory.GetFiles(Stored.Runs, "*.json").Select(path => Path.GetFileNameWithoutExtension(path));

    [TestCaseSource(nameof(AllRuns))]
    public void A_scenario_keeps_its_answer(string run)
    {
        (string scenario, string protocol) = Split(run);
        string program = ProgramOf(scenario);
        Exit exit = Stored.Run(program, "run", $"{scenario}.toml", "--protocol", protocol, "--threads", "3", "--json");
        AssertReleasedAnswer(exit, run);
    }

    [TestCaseSource(nameof(AllRuns))]
    public void A_checkpoint_goes_on_to_the_same_answer(string run)
    {
        using var scratch = new Scratch();
        File.Copy(Path.Combine(Stored.Runs, $"{run}.msgpack"), scratch["checkpoint.msgpack"]);
        (string scenario, string protocol) = Split(run);

        // A run of segments was stopped by the clock, and any other at an earlier end.
        bool hasSegments = protocol is "replications" or "recurrent-state";
        string[] extension = hasSegments ? [] : ["--set", $"end={Released(run)["end"]}"];
        string[] resume = [ProgramOf(scenario), "resume", scratch.Folder, "--json"];
        AssertReleasedAnswer(Stored.Run([.. resume, .. extension, "--threads", "3"]), run);

        // That has left a checkpoint of today's format.
        AssertReleasedAnswer(Stored.Run([.. resume, "--threads", "1"]), run);
    }

    [Test]
    public void Every_built_in_model_has_a_stored_run()
    {
        string scenarios = string.Concat(AllRuns.Select(ScenarioTextOf));
        IEnumerable<string> modelsWithoutRun = Models.BuiltInModels.All.Keys
            .Where(model => !scenarios.Contains($"model = \"{model}\"", StringComparison.Ordinal));
        Assert.That(modelsWithoutRun, Is.Empty);
    }

    [Test]
    public void A_program_that_calls_the_simulator_in_a_loop_still_works()
    {
        Exit exit = Stored.Run(Programs.UserModels, "optimise");
        Assert.That(exit.Code, Is.Zero, exit.Error);
        Assert.That(exit.Output, Does.Contain("OPT best crew 3"));
    }

    static (string Scenario, string Protocol) Split(string run) => (run.Split('.')[0], run.Split('.')[1]);

    static string ScenarioTextOf(string run) =>
        File.ReadAllText(Path.Combine(Stored.Scenarios, $"{Split(run).Scenario}.toml"));

    static string ProgramOf(string scenario) =>
        UserScenarios.Contains(scenario) ? Programs.UserModels : Programs.Product;

    static JsonNode Released(string run) => Stored.Json(Path.Combine(Stored.Runs, $"{run}.json"));

    static void AssertReleasedAnswer(Exit exit, string run)
    {
        JsonNode released = Released(run);
        Assert.That(Stored.Answer(exit.Json, released), Is.EqualTo(Stored.Answer(released, released)));
    }
}
