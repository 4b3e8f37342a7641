namespace Pdes.Data.Values;

/// <summary>Puts a column's values on one scale, and refuses those that are of another kind than the first.</summary>
/// <param name="unit">The seconds in a plain 1; null if plain numbers are in the scenario's own unit.</param>
sealed class Amounts(IRowSource rows, decimal? unit)
{
    // Of the first value that tells the column's kind, as 0 does not.
    Form? firstForm;
    long firstLine;

    public Form Form => firstForm ?? Form.Number;

    /// <summary>That of the first row.</summary>
    public Zone? Zone { get; private set; }

    public decimal? Unit => unit;

    public bool AreSeconds => unit is not null || Form != Form.Number;

    [MethodImpl(AggressiveInlining)]
    public decimal Of(in Value value)
    {
        if (value.Form != firstForm || !ReferenceEquals(Zone, value.Zone)) Check(value);
        return value.Form == Form.Number && unit.HasValue ? InSeconds(value.Amount, unit.Value) : value.Amount;
    }

    /// <summary>The same for a length of time.</summary>
    public decimal LengthOf(in Value value)
    {
        decimal length = Of(value);
        if (Form == Form.Date) throw rows.Refuse(rows.Line, "this is a date, not a length of time");
        if (length >= 0) return length;
        throw rows.Refuse(rows.Line,
            $"'{value.Amount}' is below 0. If it stands for no value, set missing = \"{value.Amount}\"");
    }

    decimal InSeconds(decimal number, decimal seconds) =>
        Units.Times(number, seconds) ?? throw rows.Refuse(rows.Line, $"{number} is too large");

    void Check(in Value value)
    {
        if (firstLine == 0) firstLine = rows.Line;
        if (value is { Form: Form.Number, Amount: 0 } && Form != Form.Date) return;
        if (firstForm is null && (value.Form != Form.Date || firstLine == rows.Line))
        {
            firstForm = value.Form;
            Zone = value.Zone;
            firstLine = rows.Line;
        }

        bool isOneKind = value.Form == Form
            || (value.Form != Form.Date && Form != Form.Date && IsInSeconds(value.Form) && IsInSeconds(Form));
        if (!isOneKind)
        {
            string remedy = value.Form == Form.Date || Form == Form.Date
                ? Refusal.SkipRemedy
                : "Give the 'unit' of the plain numbers";
            string problem = $"this is {Describe(value.Form)}, and line {firstLine} has {Describe(Form)}";
            throw rows.Refuse(rows.Line, $"{problem}. {remedy}");
        }

        if (Zone.AreComparable(Zone, value.Zone)) return;
        throw rows.Refuse(rows.Line, $"it is not known how this row's time zone lies to that of line {firstLine}. "
            + "Save the times with offsets, or in UTC");
    }

    bool IsInSeconds(Form form) => form != Form.Number || unit is not null;

    static string Describe(Form form) => form switch
    {
        Form.Number => "a plain number",
        Form.Length => "a number with a unit",
        Form.Clock => "a time with colons",
        _ => "a date",
    };
}
