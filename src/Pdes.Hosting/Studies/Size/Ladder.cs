namespace Pdes.Hosting.Studies.Size;

/// <summary>The values that a search may try: the multiples of a step.</summary>
/// <param name="Unit">Empty for a plain number.</param>
/// <param name="PlainStep">In seconds, bytes or bits a second, as a resolved scenario has it.</param>
sealed record Ladder(decimal Step, string Unit, decimal PlainStep)
{
    public static Ladder Of(long step) => new(step, "", step);

    /// <exception cref="BadInputException">It is not a number above 0, which may have a unit.</exception>
    public static Ladder Parse(string text, string option)
    {
        int digitsEnd = Units.DigitsEnd(text);
        decimal? step = Decimals.Parse(text.AsSpan(0, digitsEnd));
        if (step > 0 && Units.InAnyUnit(text) is > 1e-15 and < 1e15 and { } plain)
            return new(step.Value, text[digitsEnd..].Trim(), (decimal)plain);
        throw new BadInputException($"{option} must be a number above 0, which may have a unit, but is '{text}'.");
    }

    public string Text(long rung) => Decimals.Text(rung * Step) + Unit;

    /// <summary>Without the trailing zeros that a product of decimals has.</summary>
    public decimal Plain(long rung) => Decimals.Parse(Decimals.Text(rung * PlainStep))!.Value;

    public long RungFor(double plain) => (long)Math.Ceiling(plain / (double)PlainStep - 1e-9);
}
