namespace Pdes.Testing.Coverage;

/// <summary>Answers from queueing theory. Arrivals have rate 1.</summary>
static class Exact
{
    /// <summary>Pollaczek and Khinchine's mean wait for one server.</summary>
    public static double Wait(double load, double cv) => load * load * (1 + cv * cv) / (2 * (1 - load));

    /// <summary>
    /// The chances of 0 to <paramref name="most"/> jobs, given the rates up from and down to each number.
    /// </summary>
    public static double[] BirthDeath(int most, Func<int, double> up, Func<int, double> down)
    {
        double[] weights = new double[most + 1];
        weights[0] = 1;
        for (int jobs = 1; jobs <= most; jobs++) weights[jobs] = weights[jobs - 1] * up(jobs - 1) / down(jobs);
        double sum = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / sum);
    }

    public static double[] Servers(int servers, double service, int capacity = 20_000) =>
        BirthDeath(capacity, _ => 1, jobs => Math.Min(jobs, servers) / service);

    public static double Mean(double[] chances) => chances.Select((chance, jobs) => chance * jobs).Sum();

    /// <summary>The mean wait for an exponential server whose gaps have two Erlang phases.</summary>
    public static double ErlangArrivalsWait(double service)
    {
        double root = 0.5;
        for (int step = 0; step < 10_000; step++) root = Math.Pow(2 / (2 + (1 - root) / service), 2);
        return service * root / (1 - root);
    }

    /// <summary>
    /// The mean number of jobs over a span that begins empty, by small steps of the forward equations.
    /// </summary>
    public static double MeanJobsFromEmpty(int servers, double service, double span)
    {
        const double Step = 0.002;
        double[] chances = new double[400];
        chances[0] = 1;
        double area = 0;
        for (int step = 0; step < span / Step; step++)
        {
            double below = 0;
            for (int jobs = 0; jobs < chances.Length - 1; jobs++)
            {
                double upward = Step * (chances[jobs] - chances[jobs + 1] * Math.Min(jobs + 1, servers) / service);
                area += Step * jobs * chances[jobs];
                chances[jobs] += below - upward;
                below = upward;
            }
        }

        return area / span;
    }
}
