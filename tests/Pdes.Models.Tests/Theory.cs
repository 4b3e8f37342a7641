namespace Pdes.Models.Tests;

static class Theory
{
    /// <summary>
    /// The estimate is within twice its 95% half-width of the exact value, which a right model misses once in
    /// ten thousand seeds, and that half-width is at most the fraction <paramref name="precision"/> of it.
    /// </summary>
    public static void Meets(Estimate estimate, double exact, double precision)
    {
        double halfWidth = (estimate.High - estimate.Low) / 2 ?? double.NaN;
        Assert.That(estimate.Value, Is.EqualTo(exact).Within(2 * halfWidth + 1e-6 * exact));
        Assert.That(halfWidth, Is.AtMost(precision * exact), "The run is too short to tell.");
    }
}
