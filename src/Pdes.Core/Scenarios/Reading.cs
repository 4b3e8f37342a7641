namespace Pdes.Scenarios;

/// <summary>The data files that a scenario names. Core itself opens no file.</summary>
interface IDataFiles
{
    /// <summary>The numbers of one CSV column, named by its header or numbered from 1.</summary>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    double[] Column(string file, string column);
}

/// <summary>What the tables of one scenario share while a model reads them.</summary>
sealed class Reading(IDataFiles? files)
{
    public IDataFiles? Files => files;

    public List<ScenarioError> Errors { get; } = [];

    public List<string> Warnings { get; } = [];

    public List<ScenarioKeys> Tables { get; } = [];

    public List<DefinedDuration> Durations { get; } = [];

    public void ThrowIfFailed()
    {
        if (Errors.Count > 0) throw new ScenarioException(Errors);
    }
}

sealed record DefinedDuration(Duration Duration, ScenarioKeys Table, string Key);
