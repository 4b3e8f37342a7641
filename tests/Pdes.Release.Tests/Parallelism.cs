// A fixture that times its ranks or changes the process is marked NonParallelizable.
[assembly: Parallelizable(ParallelScope.Fixtures)]
[assembly: LevelOfParallelism(2)]

// The stored releases belong to the full run.
[assembly: Category("Slow")]
