using Pdes.Running;

namespace Pdes.Models.Tests;

/// <summary>What is said of a network that cannot do what its user means.</summary>
public sealed class OverloadTests
{
    const string Arrivals = "arrivals = { dist = 'exponential', mean = 1 }";

    [TestCase($"{Arrivals}, service = 1.2", "service = 0.1", "a")]
    [TestCase($"{Arrivals}, service = 4, capacity = 2, on_drop = 'b'", "service = 2", "b")]
    [TestCase(
        $"{Arrivals}, service = {{ dist = 'exponential', mean = 0.9 }}, capacity = 1, on_drop = 'b'", "service = 3",
        "b")]
    [TestCase($"{Arrivals}, service = 0.5, capacity = 9, routes = {{ b = 1 }}", "service = 1.3", "b")]
    [TestCase($"{Arrivals}, service = 2, routes = {{ b = 1 }}", "service = 1.5", "a")]
    [TestCase($"{Arrivals}, service = 2, capacity = 3, routes = {{ b = 1 }}", "service = 1.5", null)]
    [TestCase($"{Arrivals}, service = 0.6, routes = {{ b = 0.5 }}", "service = 0.1, routes = { a = 1 }", "a")]
    [TestCase($"{Arrivals}, service = 3, baulk = [0, 0.5]", "service = 0.1", "a")]
    [TestCase("arrivals = 1, service = 1", "service = 0.1", null)]
    [TestCase($"{Arrivals}, service = 1", "service = 0.1", "a")]
    public void Only_a_queue_that_grows_without_end_is_named_and_marked(string first, string second, string? overloaded)
    {
        (string[] notes, RunResult result) = Run(first, second);
        bool IsNamed(string name) => notes.Any(note =>
            note.StartsWith($"Station {name} ", StringComparison.Ordinal)
            && note.Contains("without end", StringComparison.Ordinal));
        string[] named = [.. ((string[])["a", "b"]).Where(IsNamed)];
        bool IsMarked(string name) =>
            result.Metrics.Single(metric => metric.Name == $"{name}.mean_response").IsTrusted == false;
        string[] marked = [.. ((string[])["a", "b"]).Where(IsMarked)];
        Assert.That(named, Is.EqualTo(overloaded is null ? [] : new[] { overloaded }));
        Assert.That(marked, Is.EqualTo(named));
    }

    [TestCase("servers = 4, capacity = 2, jobs = 4, service = 10", "service = 1", "only that many of its 4 servers")]
    [TestCase("jobs = 5, service = 1, routes = { b = 0.99 }", "service = 1, routes = { a = 1 }", "add up to 0.99")]
    [TestCase(
        "jobs = 5, service = 1, routes = { b = 1 }", "service = 3, capacity = 2, routes = { a = 1 }",
        "lost jobs for good at station b")]
    public void A_likely_mistake_is_noted(string first, string second, string note) =>
        Assert.That(Run(first, second).Notes, Has.One.Contains(note));

    [TestCase("jobs = 5, service = 1, routes = { b = 1 }", "service = 1")]
    [TestCase("jobs = 5, service = 1, routes = { b = 1 }", "service = 3, routes = { a = 1 }")]
    public void A_network_that_drains_or_keeps_its_jobs_is_no_mistake(string first, string second) =>
        Assert.That(Run(first, second).Notes, Has.None.Contains("network"));

    static (string[] Notes, RunResult Result) Run(string first, string second)
    {
        string toml = $"model = 'queueing'\nend = 5e4\n"
            + $"stations = [{{ name = 'a', {first} }}, {{ name = 'b', {second} }}]";
        Scenario scenario = Runs.Load(toml);
        RunResult result = Runs.Run(toml, new());
        return ([.. scenario.Warnings, .. result.Notes], result);
    }
}
