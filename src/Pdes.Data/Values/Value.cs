namespace Pdes.Data.Values;

enum Form
{
    /// <summary>A plain number, whose unit the scenario gives.</summary>
    Number,

    /// <summary>A number with a unit of its own, in seconds.</summary>
    Length,

    /// <summary>Hours, minutes and seconds, in seconds.</summary>
    Clock,

    /// <summary>A date, perhaps with a time, in seconds since 1970.</summary>
    Date,
}

/// <summary>
/// What a cell says. The amount is decimal, so that nothing is rounded before a start is taken from it.
/// </summary>
/// <param name="Zone">Null if none was written.</param>
readonly record struct Value(decimal Amount, Form Form, Zone? Zone = null);

/// <summary>A cell that cannot be read as it is. The message follows the cell's text.</summary>
sealed class CellException(string problem) : Exception(problem);
