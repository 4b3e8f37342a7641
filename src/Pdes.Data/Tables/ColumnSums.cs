namespace Pdes.Data.Tables;

/// <summary>Which figure of the rows above a value equals, to the digits that it shows.</summary>
[Flags]
enum Likeness
{
    None = 0,
    Sum = 1,
    Mean = 2,

    /// <summary>The least, the greatest, the count or the standard deviation.</summary>
    Other = 4,

    /// <summary>It is the sum or the mean, and hardly by chance.</summary>
    Striking = 8,
}

/// <summary>The figures of a column so far, for telling a total from a value in any language.</summary>
sealed class ColumnSums
{
    const int RowsForStrikingSum = 5;
    const double StrikingChance = 1e-4;

    double sum, sumAtSubtotal, squares;
    double least = double.PositiveInfinity, greatest = double.NegativeInfinity;
    long countAtSubtotal;
    int mostDecimals;

    // Whether the latest value was the sum of those before it, as each of 1, 1, 2, 4, 8 is.
    bool doubles;

    public long Count { get; private set; }

    public long CountAboveZero { get; private set; }

    /// <summary>The values since the last subtotal.</summary>
    public long CountInSection => Count - countAtSubtotal;

    public double Sum => sum;

    public bool Varies => least < greatest;

    [MethodImpl(AggressiveInlining)]
    public void Add(double value, int decimals)
    {
        Count++;
        if (value > 0) CountAboveZero++;
        doubles = value == sum;
        sum += value;
        squares += value * value;
        if (value < least) least = value;
        if (value > greatest) greatest = value;
        if (decimals > mostDecimals) mostDecimals = decimals;
    }

    public void BeginSection()
    {
        sumAtSubtotal = sum;
        countAtSubtotal = Count;
    }

    /// <summary>A quick and wide test, for every row.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsNearSum(double value) => value > 0 && Math.Abs(value - (sum - sumAtSubtotal)) <= 0.01 * value;

    public Likeness Compare(Value cell)
    {
        if (Count == 0 || cell.Form == Form.Date) return Likeness.None;
        decimal amount = cell.Amount;
        double value = (double)amount;
        double lastDigit = Math.Pow(10, -amount.Scale);
        bool Is(double figure) => Math.Abs(value - figure) <= 0.500001 * lastDigit + 1e-10 * Math.Abs(value);

        double mean = sum / Count;
        double deviation = Math.Sqrt(Math.Max(0, squares - sum * mean) / Math.Max(1, Count - 1));
        Likeness likeness = Is(least) || Is(greatest) || Is(Count) || Is(deviation) ? Likeness.Other : Likeness.None;
        if ((Is(sum) || Is(sum - sumAtSubtotal)) && !(doubles && CountAboveZero > 3))
        {
            bool standsOut = CountAboveZero >= RowsForStrikingSum && value > 2.01 * greatest;
            bool isPrecise = CountAboveZero >= 3 && value > greatest && IsPrecise(amount);
            likeness |= standsOut || isPrecise ? Likeness.Sum | Likeness.Striking : Likeness.Sum;
        }

        // A spreadsheet may cut a mean of h:mm:ss short, and not round it.
        if (Is(mean) || (cell.Form == Form.Clock && value == Math.Floor(mean)))
        {
            bool isPrecise = amount.Scale > mostDecimals + 1
                || (lastDigit < StrikingChance * deviation && IsPrecise(amount));
            likeness |= Count >= 3 && Varies && isPrecise ? Likeness.Mean | Likeness.Striking : Likeness.Mean;
        }

        return likeness;
    }

    /// <summary>Whether it has digits enough not to be a round number that someone typed.</summary>
    static bool IsPrecise(decimal amount) =>
        Decimals.Text(amount).Replace(".", "", StringComparison.Ordinal).Trim('0').Length >= 5;
}
