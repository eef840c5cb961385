//! `wasm-bindgen --target web INPUT --out-dir OUTPUT`, locked to the version that the engine is built with.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, input, output] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: chunkfst-bindgen INPUT.wasm FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen
        .input_path(input)
        .out_name("engine")
        .typescript(true)
        .remove_name_section(true);
    Ok(bindgen.web(true)?.generate(output)?)
}
