namespace Pdes.Testing;

static class CqnCases
{
    /// <summary>
    /// Overrides, parted by semicolons: no lookahead, some lookahead, dropping under either evaluation, and many ties.
    /// </summary>
    public static string[] Keys { get; } =
    [
        "seed=1",
        "service.min=0.2",
        "capacity=4;arrivals={dist='exponential',mean=3}",
        "capacity=4;arrivals={dist='exponential',mean=3};evaluation=eager",
        "service=1;capacity=5;arrivals=4",
    ];
}
