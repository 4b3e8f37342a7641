using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Studies;
using Pdes.Hosting.Studies.Size;

namespace Pdes.Hosting;

public sealed partial class Simulator
{
    /// <summary>As the command <c>size</c>: the least value of a key that meets the goals, or the greatest.</summary>
    /// <param name="step">As <c>--step</c>, such as "0.5" or "10Mbps".</param>
    public SizeAnswer Size(
        ScenarioSource scenario, string key, StudyGoals goals, bool largest = false, string? step = null,
        SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(goals);
        return new(Conduct($"size {key} {goals} {largest} {step} {scenario}", options, Work, cancellation));

        SizeResult Work(Study study, RunRequest how) =>
            new SizeQuestion(scenario.Request, key, goals.Checked(), how, LeavesChoice(options))
            {
                SeeksGreatest = largest,
                Step = step is null ? null : Ladder.Parse(step, "step"),
            }.Answer(study);
    }
}

public sealed class SizeAnswer : StudyAnswer
{
    internal SizeAnswer(SizeResult size) : base(size, size.Status, size.Notes) =>
        (Value, IsTrusted) = ((double?)size.Value, size.Trusted);

    /// <summary>Null if none was found. One with a unit is in seconds, bytes or bits a second.</summary>
    public double? Value { get; }

    public bool IsTrusted { get; }
}
