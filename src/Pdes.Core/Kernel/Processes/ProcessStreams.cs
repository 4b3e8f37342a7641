namespace Pdes.Kernel;

/// <summary>The streams that the LPs of one call of <c>Add</c> start with.</summary>
/// <param name="addition">The number of that call.</param>
readonly struct ProcessStreams(Model model, int addition, ProcessRange ids)
{
    readonly long seed = model.Seed;

    // An id would change with the number of LPs that were added before.
    readonly RandomStream? paired = model.IsPaired ? model.StreamNamed("\0LPs").For(addition) : null;

    public RandomStream Of(int id) => paired?.For(id - ids.First) ?? RandomStream.OfProcess(seed, id);
}
