using System.Collections.Immutable;
using System.Globalization;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Studies;
using Pdes.Hosting.Studies.Optimize;

namespace Pdes.Hosting;

public sealed partial class Simulator
{
    /// <summary>
    /// As the command <c>optimize</c>: the values of some keys that meet the goals at the least cost.
    /// </summary>
    public OptimizeAnswer Optimize(
        ScenarioSource scenario, IReadOnlyList<KeyRange> choices, StudyGoals goals, SimulationOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(choices);
        ArgumentNullException.ThrowIfNull(goals);
        string[] written = [.. choices.Select(choice => choice.AsWritten)];
        return new(Conduct($"optimize {string.Join(' ', written)} {goals} {scenario}", options, Work, cancellation));

        OptimizeResult Work(Study study, RunRequest how) => new Optimizer(
            new(scenario.Request, Space.Parse(written), goals.Checked(), how, LeavesChoice(options)), study).Run();
    }
}

public sealed class OptimizeAnswer : StudyAnswer
{
    internal OptimizeAnswer(OptimizeResult search) : base(search, search.Status, search.Notes) =>
        (Values, Cost, IsTrusted) = (search.Values?.ToImmutableDictionary(), search.Cost, search.Trusted);

    /// <summary>By key; null if no design was confirmed.</summary>
    public ImmutableDictionary<string, long>? Values { get; }

    public decimal? Cost { get; }

    public bool IsTrusted { get; }
}

/// <summary>
/// A key whose whole value <see cref="Simulator.Optimize"/> may choose, and the cost of a unit of it.
/// </summary>
public sealed record KeyRange(string Key, long Low, long High, decimal Cost = 1)
{
    internal string AsWritten => string.Create(CultureInfo.InvariantCulture, $"{Key}={Low}:{High}@{Cost}");
}
