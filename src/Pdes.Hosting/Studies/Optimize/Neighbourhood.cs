namespace Pdes.Hosting.Studies.Optimize;

/// <summary>The designs that are a few steps from one.</summary>
/// <param name="steps">For each key.</param>
sealed class Neighbourhood(Space space, Design centre, long[] steps)
{
    const int MostCombinations = 20_000;

    static readonly int[] Strides = [-1, 1, -2, 2];

    IEnumerable<int> Keys => Enumerable.Range(0, steps.Length);

    /// <summary>By key, those that change it alone.</summary>
    public Design[][] Probes() =>
        [.. Keys.Select(key => Strides.Select(stride => Step(centre, key, stride)).Except([centre]).ToArray())];

    /// <summary>
    /// Those that change several keys and cost less: first all that change two, then three, and so on.
    /// </summary>
    public IEnumerable<Design> Combinations()
    {
        List<(Design Design, int NextKey)> layer = [(centre, 0)];
        for (int count = 0; layer.Count > 0 && count < MostCombinations; count += layer.Count)
        {
            layer =
            [
                .. (from start in layer
                    from key in Keys.Skip(start.NextKey)
                    from stride in Strides
                    select (Step(start.Design, key, stride), key + 1)).Take(MostCombinations),
            ];
            foreach ((Design design, _) in layer)
                if (design.Cost < centre.Cost) yield return design;
        }
    }

    /// <summary>
    /// Those that give up some of one key for as much of another as leaves them cheaper, or half of that.
    /// </summary>
    public IEnumerable<Design> Trades()
    {
        foreach ((int less, int more) in Keys.SelectMany(less => Keys.Except([less]), (less, more) => (less, more)))
        {
            Choice bought = space.Choices[more];
            Design poorer = Step(centre, less, -1), richer = Step(centre, more, 1);
            long affordable = bought.High - bought.Low;
            decimal saved = centre.Cost - poorer.Cost;
            if (bought.Cost != 0)
                affordable = (long)Math.Min(affordable, Math.Ceiling(saved / Math.Abs(bought.Cost)) - 1);
            if (saved > 0)
            {
                yield return space.Moved(poorer, more, affordable);
                yield return space.Moved(poorer, more, affordable / 2);
            }

            Choice sold = space.Choices[less];
            if (sold.Cost == 0) continue;
            decimal needed = Math.Floor((richer.Cost - centre.Cost) / Math.Abs(sold.Cost)) + 1;
            yield return space.Moved(richer, less, -(long)Math.Min(sold.High - sold.Low, needed));
        }
    }

    /// <summary>The one that takes a step down in each of these keys.</summary>
    public Design Without(IEnumerable<int> keys) => keys.Aggregate(centre, (design, key) => Step(design, key, -1));

    Design Step(Design from, int key, int stride) => space.Moved(from, key, stride * steps[key]);
}
