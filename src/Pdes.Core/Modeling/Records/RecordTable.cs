namespace Pdes.Modeling;

/// <summary>A table of rows that handlers write, and that <c>--records</c> saves as a CSV file.</summary>
public readonly record struct RecordTable<TRow> where TRow : unmanaged
{
    // From 1, as in a tally.
    readonly int number;

    internal RecordTable(int number) => this.number = number;

    internal int Index
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            if (number == 0) ThrowUnmade();
            return number - 1;
        }
    }

    static void ThrowUnmade() =>
        throw new ModelException("it wrote to a table that the model's constructor never made with NewRecordTable");
}

/// <summary>A time or a length of time in a row. It is written in the scenario's unit.</summary>
public readonly record struct Ticks(long Count)
{
    public static implicit operator Ticks(long count) => new(count);
}

/// <summary>A text in a row, which the model has made with <c>NewLabel</c>. The default is an empty cell.</summary>
public readonly record struct Label
{
    internal Label(int number) => Number = number;

    internal int Number { get; }
}
