namespace Pdes.Data.Values;

/// <summary>Takes the parts of a date or a time from the front of some text.</summary>
ref struct Scanner(ReadOnlySpan<char> text)
{
    const int MostFractionDigits = 18;

    public ReadOnlySpan<char> Rest { get; private set; } = text;

    public readonly char Next => Rest.IsEmpty ? '\0' : Rest[0];

    public readonly int DigitsAhead => Rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : Rest.Length;

    public bool Skip(char letter)
    {
        if (Rest.IsEmpty || Rest[0] != letter) return false;
        Rest = Rest[1..];
        return true;
    }

    public bool Skip(string word)
    {
        if (!Rest.StartsWith(word, StringComparison.OrdinalIgnoreCase)) return false;
        Rest = Rest[word.Length..];
        return true;
    }

    public void SkipAny(string letters) => Rest = Rest.TrimStart(letters);

    public void SkipSpaces() => Rest = Rest.TrimStart();

    /// <summary>Takes all the digits ahead, if there are that many.</summary>
    public bool TryWhole(int fewestDigits, int mostDigits, out int number)
    {
        int digits = DigitsAhead;
        bool fits = digits >= fewestDigits && digits <= mostDigits;
        number = fits ? Whole(digits) : 0;
        return fits;
    }

    public int Whole(int digits)
    {
        int number = 0;
        foreach (char digit in Rest[..digits]) number = number * 10 + (digit - '0');
        Rest = Rest[digits..];
        return number;
    }

    /// <summary>
    /// A mark and the digits after it; null if there are none. Digits below an attosecond are dropped.
    /// </summary>
    public decimal? Fraction()
    {
        if (Rest is not ['.' or ',', >= '0' and <= '9', ..]) return null;
        Rest = Rest[1..];
        int digits = DigitsAhead;
        int kept = Math.Min(digits, MostFractionDigits);
        ulong number = 0;
        foreach (char digit in Rest[..kept]) number = number * 10 + (ulong)(digit - '0');
        Rest = Rest[digits..];
        return Decimals.Of(number, kept);
    }

    public ReadOnlySpan<char> Word()
    {
        int length = 0;
        while (length < Rest.Length && char.IsLetter(Rest[length])) length++;
        ReadOnlySpan<char> word = Rest[..length];
        Rest = Rest[length..];
        return word;
    }
}
