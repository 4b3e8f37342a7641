using System.Text.Json.Nodes;

namespace Pdes.Release.Tests;

/// <summary>
/// Each stored run, SCENARIO.PROTOCOL, has the release's answer and a checkpoint that it took on the way there.
/// </summary>
[Parallelizable(ParallelScope.All)]
public sealed class ReleasedRunTests
{
    static IEnumerable<string[]> AllRuns =>
        Release.All.SelectMany(release => release.Runs.Select(run => new[] { release.Commit, run }));

    [TestCaseSource(nameof(AllRuns))]
    public void A_scenario_keeps_its_answer(string commit, string run)
    {
        Release release = Release.Of(commit);
        (string scenario, string protocol) = Split(run);
        JsonNode released = Release.Json(release.PathOf("runs", $"{run}.json"));
        string[] flags = [.. released["flags"]?.AsArray().GetValues<string>() ?? []];
        string[] command = [release.ProgramOf(scenario), "run", $"{scenario}.toml", "--protocol", protocol, .. flags];
        AssertSameAnswer(release.Run([.. command, "--threads", "3", "--json"]), released);
    }

    [TestCaseSource(nameof(AllRuns))]
    public void A_checkpoint_goes_on_to_the_same_answer(string commit, string run)
    {
        Release release = Release.Of(commit);
        using var scratch = new Scratch();
        File.Copy(release.PathOf("runs", $"{run}.msgpack"), scratch["checkpoint.msgpack"]);
        (string scenario, string protocol) = Split(run);
        JsonNode released = Release.Json(release.PathOf("runs", $"{run}.json"));

        // A run of segments was stopped by the clock, and any other at an earlier end.
        bool hasSegments = protocol is "replications" or "recurrent-state" or "splitting";
        string[] extension = hasSegments ? [] : ["--set", $"end={released["end"]}"];
        string[] resume = [release.ProgramOf(scenario), "resume", scratch.Folder, "--json"];
        AssertSameAnswer(release.Run([.. resume, .. extension, "--threads", "3"]), released);

        // That has left a checkpoint of today's format.
        AssertSameAnswer(release.Run([.. resume, "--threads", "1"]), released);
    }

    [Test]
    public void Every_built_in_model_has_a_stored_run()
    {
        Release last = Release.All[^1];
        string scenarios = string.Concat(
            last.Runs.Select(run => File.ReadAllText(last.PathOf("scenarios", $"{Split(run).Scenario}.toml"))));
        IEnumerable<string> modelsWithoutRun = Models.BuiltInModels.All.Keys
            .Where(model => !scenarios.Contains($"model = \"{model}\"", StringComparison.Ordinal));
        Assert.That(modelsWithoutRun, Is.Empty);
    }

    [TestCase(Release.First, "OPT best crew 3")]
    [TestCase(Release.Second, "The best crew is 3.")]
    public void A_program_that_calls_the_simulator_in_a_loop_still_works(string commit, string verdict)
    {
        Release release = Release.Of(commit);
        Exit exit = release.Run(release.UserProgram, "optimise");
        Assert.That(exit.Code, Is.Zero, exit.Error);
        Assert.That(exit.Output, Does.Contain(verdict));
    }

    [Test]
    public void The_library_call_and_the_tester_return_what_they_did()
    {
        Release release = Release.Of(Release.Second);
        Exit exit = release.Run(release.UserProgram, "calls");
        Assert.That(exit.Output, Is.EqualTo(File.ReadAllText(release.PathOf("calls.txt"))), exit.Error);
    }

    static (string Scenario, string Protocol) Split(string run) => (run.Split('.')[0], run.Split('.')[1]);

    static void AssertSameAnswer(Exit exit, JsonNode released) =>
        Assert.That(Release.Answer(exit.Json, released), Is.EqualTo(Release.Answer(released, released)));
}
