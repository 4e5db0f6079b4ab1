use apsidal::*;
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let r: Result<i32> = (|| {
        if a[1] == "eval" {
            println!("{}", Paper::lara().formula(&a[4])?.eval(Rounding::Digits(a[3].parse().unwrap()))?);
            return Ok(0);
        }
        if a[1]=="table" { let p=Paper::lara(); Table::new(vec![p.formula(&a[2])?], a[4..].iter().map(|x|p.axis(x)).collect::<Result<_>>()?)?.rounding(Rounding::Digits(a[3].parse().unwrap())).threads(1).write(&Format::Csv.into(), &mut std::io::stdout().lock(), |_|{})?; return Ok(0)}
if a[1] == "series" {
            println!("{}", Paper::lara().formula(&a[2])?.series(&a[3], a[4].parse().unwrap(), &[])?);
            return Ok(0);
        }
        if a[1] == "paper" {
            println!("{}", Paper::shipped(&a[2])?.verify(Work::default())?);
            return Ok(0);
        }
        let s: Vec<&str> = a[6..].iter().skip(1).step_by(2).map(|s| &s[..]).collect();
        let r = Paper::lara().verify_claim(&a[5], &s, Work::default())?;
        let st = r.status();
        println!("{}", Report::to_json(&[r]));
        Ok(match st {
            Status::Passed => 0,
            Status::Failed => 1,
            _ => 3,
        })
    })();
    std::process::exit(r.unwrap_or_else(|e| {
        eprintln!("{e}");
        if e.kind() == ErrorKind::Undecided { 3 } else { 2 }
    }))
}
