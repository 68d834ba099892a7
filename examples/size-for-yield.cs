#:project ../src/Nanowatt.Formats/Nanowatt.Formats.csproj
#:property PublishAot=false

// What does matching cost, and what yield does it buy? Then the cheapest SAR that passes on 95 % of dies.
//
//     dotnet run examples/size-for-yield.cs

using Nanowatt.Formats.Chains;
using Nanowatt.Studies;

// With the smallest unit capacitor, the matching that is asked for sets the array's size.
var study = new Study(ChainFile.Load("sar").With("process.use", "sky130").With("adc.unit_capacitance", "2 fF"))
{
    Vary = ["adc.mismatch=0.5%..2.5%:5"],
    Measure = ["power.total_w"],
    Require = ["sndr_db>=56"],
    Dies = 200,
};

foreach (var point in study.Sweep().Metrics.Items("points"))
{
    double? mismatch = point.Number("settings.adc.mismatch");
    double? watts = point.Number("metrics.power.total_w.mean");
    Console.WriteLine($"mismatch {mismatch:P0}: {1e9 * watts:F1} nW, yield {point.Number("yield"):P0}");
}

var optimum = (study with { Vary = ["adc.mismatch=0.5%..2.5%"] }).Optimize();
Console.WriteLine(
    optimum.Found
        ? $"The cheapest that passes has a mismatch of {optimum.Chain.Get("adc.mismatch")}."
        : "Nothing passes."
);
