using Pdes.Engines.LpChannels;
using Pdes.Engines.Segments;

namespace Pdes.Hosting.CommandLine;

/// <summary>Run options as the user typed them. Those in model time become ticks once the scenario is known.</summary>
sealed record RunRequest(RunOptions Options)
{
    const long MostSamples = 100_000;

    public double? NullFrequency { get; init; }

    public double? SampleEvery { get; init; }

    public bool AsksForSegments { get; init; }

    public RunOptions For(Model model)
    {
        Protocol? protocol = Options.Protocol ?? Planner.Claimant(model);
        if (AsksForSegments && protocol is not SegmentProtocol)
        {
            throw AgreedFailureException.BadInput(
                "--segments and --matching-states need --protocol recurrent-state or replications.");
        }

        long? every = SampleEvery is { } time ? Math.Max(1, model.Time.ToTicks(time)) : null;
        if (model.Settings.End / every > MostSamples && protocol is not { IsExact: false })
        {
            throw AgreedFailureException.BadInput(
                $"--sample-every {SampleEvery} would take more than {MostSamples} samples. Choose a longer time.");
        }

        RunOptions options = Options with { SampleEvery = every };
        if (NullFrequency is not { } rate) return options;
        long period = model.Time.ToTicks(1 / rate);
        return options with { Protocol = new LpChannelProtocol { Policy = NullPolicy.Frequency, Period = period } };
    }
}
