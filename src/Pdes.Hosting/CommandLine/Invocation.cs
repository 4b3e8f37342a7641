using Pdes.Hosting.Commands;

namespace Pdes.Hosting.CommandLine;

/// <summary>A command that runs on the ranks, with the options that all such commands share.</summary>
/// <param name="Threads">Null for one a core.</param>
sealed record Invocation(ICommand Command, int? Threads, bool Json, string? OutFolder, double? MaxWallSeconds, bool Verbose, double LinkTimeOutSeconds);

sealed record CheckpointRequest(string? Folder, double EverySeconds);

/// <summary>A scenario file or example name, and the <c>--set</c> options that apply to it.</summary>
sealed record ScenarioRequest(string Name, IReadOnlyList<string> Overrides)
{
    /// <summary>Means the example, even if a file has that name.</summary>
    public bool IsExample { get; init; }
}

/// <summary>Run options as the user typed them. Those in model time become ticks once the scenario is known.</summary>
sealed record RunRequest(RunOptions Options, double? NullFrequency = null, double? SampleEvery = null)
{
    const long MostSamples = 100_000;

    public RunOptions For(Model model)
    {
        long? every = SampleEvery is { } time ? Math.Max(1, model.Time.ToTicks(time)) : Options.SampleEvery;
        if (model.Settings.End / every > MostSamples && SampleEvery is not null && Options.Protocol.IsExact())
            throw new AgreedFailureException($"--sample-every {SampleEvery} would take more than {MostSamples} samples. Choose a longer time.", isBadInput: true);
        return Options with { SampleEvery = every, Lines = NullFrequency is { } rate ? Options.Lines! with { Period = model.Time.ToTicks(1 / rate) } : Options.Lines };
    }
}
