namespace Pdes.Data.Traces;

/// <summary>Looks at a trace's first plain numbers for clock times and dates that are written without marks.</summary>
sealed class DisguisedTimes
{
    const int MostRows = 2000;

    // The chance that plain numbers would all have fewer than 60 minutes and seconds.
    const double ChanceToRefuse = 1e-4, ChanceToNote = 0.3;

    // A spreadsheet's numbers for the years 2000 to 2100.
    const int FirstDay = 36_526, LastDay = 73_051;

    static readonly (DigitClock Clock, string Name, int Scale)[] Clocks =
        [(DigitClock.Hhmm, "hhmm", 1), (DigitClock.HoursPointMinutes, "h.mm", 100), (DigitClock.Hhmmss, "hhmmss", 1)];

    readonly List<decimal> numbers = [];

    public bool IsFull => numbers.Count == MostRows;

    public long FirstLine { get; private set; }

    public void Add(decimal number, long line)
    {
        if (numbers is []) FirstLine = line;
        numbers.Add(number);
    }

    /// <summary>What the user must settle; null if nothing. What is less sure gets a note.</summary>
    public string? Problem(bool headerSaysDate, ReadLog log)
    {
        if (numbers is not [var first, ..]) return null;
        const string OrPlain = "if it is a plain number, give its 'unit'";
        if (numbers.TrueForAll(number => DateText.OfDigits(Decimals.Text(number)) is not null))
            return $"'{first}' looks like a date. If it is, set date_order = \"ymd\"; {OrPlain}";

        if (numbers.TrueForAll(number => number is >= FirstDay and < LastDay) && numbers.Max() - numbers.Min() < 1000)
        {
            const string Remedy = "looks like a spreadsheet's number for a day. If it is, set unit = \"d\"";
            if (headerSaysDate || AreDaysOfWholeSeconds())
                return $"'{first}' {Remedy} and start = \"first\"; {OrPlain}";
            if (numbers.Exists(number => !decimal.IsInteger(number))) log.Note($"'{first}' {Remedy}.");
        }

        foreach ((DigitClock clock, string name, int scale) in Clocks)
        {
            double chance = ChanceOfSeeming(clock, scale);
            string remedy = $"'{first}' looks like a time of day without colons. If it is, set clock = \"{name}\"";
            if (chance < ChanceToRefuse) return $"{remedy}; {OrPlain}";
            if (chance >= ChanceToNote || ClockText.OfDigits(numbers.Min(), clock) < 5 * ClockText.Hour) continue;
            log.Note($"{remedy}.");
            break;
        }

        return null;
    }

    /// <summary>Short fractions do not count, as every hundredth of a day is a whole number of seconds.</summary>
    bool AreDaysOfWholeSeconds()
    {
        const int FewestLong = 3;
        static bool IsWhole(decimal seconds) => Math.Abs(seconds - Math.Round(seconds)) < 0.001m;
        return numbers.TrueForAll(number => IsWhole(number * ClockText.Day))
            && numbers.Distinct().Count(number => Math.Round(number, 7) != number) >= FewestLong;
    }

    /// <summary>Only different endings count, as round numbers always look like times.</summary>
    double ChanceOfSeeming(DigitClock clock, int scale)
    {
        if (numbers.Exists(number => ClockText.OfDigits(number, clock) is null)) return 1;
        double chance = 1;
        for (int place = 1; place <= (clock == DigitClock.Hhmmss ? 100 : 1); place *= 100)
        {
            int[] digits = [.. numbers.Select(number => (int)(number * scale / place))];
            bool passesSixty = digits.Max() / 100 > digits.Min() / 100;
            if (passesSixty) chance *= Math.Pow(0.6, digits.DistinctBy(number => number % 100).Count());
        }

        return chance;
    }
}
