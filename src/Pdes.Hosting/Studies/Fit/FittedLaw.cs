using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Pdes.Hosting.Studies.Fit;

/// <summary>The likeliest law of a family, and how far it is from the values.</summary>
sealed class FittedLaw(Law law, double parameters, Tallied values)
{
    // A law is good enough unless it is off by more than these, and by more than chance explains.
    const double HarmlessDistance = 0.02, HarmlessErrorOfMean = 0.02, HarmlessFactorInTail = 2, ErrorsOfChance = 3.5;
    const double DistanceOfChance = 1.36, LeastShareInTail = 1e-3;

    public Law Law => law;

    /// <summary>Schwarz's criterion, which charges for each parameter. The greater is the better.</summary>
    public double Merit { get; } = values.LogLikelihood(law.ShareBelow) - parameters * Math.Log(values.Count) / 2;

    /// <inheritdoc cref="RankedLaw" path="/param"/>
    public double Distance { get; } = values.Edges
        .Zip(values.Below, (edge, below) => Math.Abs(law.ShareBelow(edge) - (double)below / values.Count)).Max();

    /// <summary>Why it is not good enough; null if it is.</summary>
    public string? Flaw
    {
        get
        {
            if (Distance > Math.Max(HarmlessDistance, DistanceOfChance / Math.Sqrt(values.Count)))
                return "its shape is off";
            if (values.Edges.Zip(values.Below).Any(MissesTail)) return "its tail is off";

            // The mean of a heavy tail is mostly in draws that a sample lacks.
            bool hasHeavyTail = law is { Name: "pareto", Keys: [_, (_, < 2.5)] };
            double error = Math.Abs(law.Mean - values.Mean);
            bool missesMean = error > HarmlessErrorOfMean * values.Mean
                && error > ErrorsOfChance * values.Deviation / Math.Sqrt(values.Count);
            return missesMean && !hasHeavyTail ? "its mean is off" : null;
        }
    }

    public static FittedLaw Of(LawFamily family, Tallied values)
    {
        const int Restarts = 2, MostSteps = 600;
        (double[] Free, double Cost) best = (new double[family.Free], double.PositiveInfinity);
        double Cost(Vector<double> free)
        {
            double cost = -values.LogLikelihood(family.Make([.. free]).ShareBelow);
            if (cost < best.Cost) best = ([.. free], cost);
            return cost;
        }

        for (int start = 0; start < Restarts && family.Free > 0; start++)
        {
            try
            {
                Vector<double> steps = Vector<double>.Build.Dense(family.Free, start == 0 ? -0.3 : 0.05);
                NelderMeadSimplex.Minimum(
                    ObjectiveFunction.Value(Cost), Vector<double>.Build.Dense(best.Free), steps, 1e-9, MostSteps);
            }
            catch (MaximumIterationsException)
            {
                // The best so far will do.
            }
        }

        return new(family.Make(best.Free), family.Parameters, values);
    }

    bool MissesTail((double Edge, int Below) at)
    {
        double seen = values.Count - at.Below, expected = (1 - law.ShareBelow(at.Edge)) * values.Count;
        (double fewer, double more) = (Math.Min(seen, expected), Math.Max(seen, expected));
        bool isBeyondChance = 2 * (Math.Sqrt(more) - Math.Sqrt(Math.Max(0, fewer))) > ErrorsOfChance + 1;
        return more >= LeastShareInTail * values.Count && more > HarmlessFactorInTail * fewer && isBeyondChance;
    }
}
