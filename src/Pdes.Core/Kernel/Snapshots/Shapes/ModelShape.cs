namespace Pdes.Kernel;

/// <summary>All that a checkpoint says of the build of the model that wrote it.</summary>
/// <param name="Population">Null if the run keeps no LPs.</param>
sealed record ModelShape(TallyRoll Tallies, TallyRoll Histograms, UnbatchedShape Unbatched, Population? Population)
{
    /// <summary>Only beside a population.</summary>
    public OwnLayout OwnLayout { get; private init; } = new([]);

    public static ModelShape Of(Model model, Blueprint? blueprint)
    {
        var names = new TallyNames(model);
        return new(
            TallyRoll.Of(model.TallyCount, model.Whole.Tallies, names.Tallies),
            TallyRoll.Of(model.HistogramCount, model.Whole.Histograms, names.Histograms),
            UnbatchedShape.Of(model, names),
            blueprint?.Population())
        {
            OwnLayout = new(blueprint is null ? [] : [.. model.DescribeOwnLayout()]),
        };
    }

    public static ModelShape Unpack(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        return new(
            TallyRoll.Read(ref reader),
            TallyRoll.Read(ref reader),
            UnbatchedShape.Read(ref reader),
            reader.End ? null : Population.Read(ref reader))
        {
            OwnLayout = OwnLayout.Read(ref reader),
        };
    }

    public byte[] Pack() => Packing.Pack((ref writer) =>
    {
        Tallies.Write(ref writer);
        Histograms.Write(ref writer);
        Unbatched.Write(ref writer);
        Population?.Write(ref writer);
        OwnLayout.Write(ref writer);
    });
}
