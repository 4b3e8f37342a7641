using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Studies;
using Pdes.Hosting.Studies.Contrast;
using Pdes.Hosting.Studies.Optimize;
using Pdes.Hosting.Studies.Size;

namespace Pdes.Hosting;

// The studies as library calls. They behave as Simulate does, and throw the same exceptions.
public sealed partial class Simulator
{
    /// <summary>As the command <c>contrast</c>: the second design less the first, from paired runs.</summary>
    public ContrastAnswer Contrast(
        ScenarioSource first, ScenarioSource second, SimulationOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        return new(Conduct($"contrast {first}\n{second}", options, Work, cancellation));

        ContrastResult Work(Study study, RunRequest how) =>
            new Contraster(new(first.Request, second.Request, Changes: [], how), study).Run();
    }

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

    static bool LeavesChoice(SimulationOptions? options) => options is null or { Protocol: ProtocolKind.Auto };

    T Conduct<T>(
        string question, SimulationOptions? options, Func<Study, RunRequest, T> work, CancellationToken cancellation)
        where T : Saved
    {
        options ??= new();
        if (options.RecordsFolder is not null)
            throw new SimulationInputException("RecordsFolder is for Simulate, as a study makes many runs.");
        return Call(question, options, study => work(study, new(options.ToRunOptions())), cancellation);
    }
}
