namespace Pdes.Scenarios;

/// <summary>A column of a CSV file.</summary>
/// <param name="Column">A header, or a number from 1.</param>
/// <param name="DecimalMark">Null to tell it from the file.</param>
sealed record ColumnName(string File, string Column, char? DecimalMark);

/// <summary>Times that never fall, of which only a part need be in memory.</summary>
interface IRecordedTimes
{
    long Count { get; }

    double First { get; }

    double Last { get; }

    void Read(long first, Span<double> times);
}

/// <summary>The data files that a scenario names. Core itself opens no file. Both methods throw <see cref="InvalidDataException"/> with a message for the user.</summary>
interface IDataFiles
{
    double[] Column(ColumnName name);

    IRecordedTimes Times(ColumnName name);
}

/// <summary>Reads the keys <c>file</c>, <c>column</c> and <c>decimal</c>.</summary>
static class ColumnKeys
{
    /// <summary>Null after an error.</summary>
    public static T? Read<T>(ScenarioKeys keys, Func<IDataFiles, ColumnName, T> open) where T : class
    {
        string file = keys.Text("file");
        string column = keys.Find("column") is NumberNode ? $"{keys.Whole("column", 1, int.MaxValue)}" : keys.Text("column");
        char? mark = keys.Has("decimal") ? ".,"[keys.Choice("decimal", [".", ","])] : null;
        if (keys.HasErrors) return null;
        try
        {
            return open(keys.Reading.Files ?? throw new InvalidDataException("data files cannot be read here"), new(file, column, mark));
        }
        catch (InvalidDataException error)
        {
            keys.Reject("file", error.Message);
            return null;
        }
    }
}
