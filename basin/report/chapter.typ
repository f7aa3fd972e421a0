// A chapter as a document of its own.
#import "style.typ": *
#show: styled
#chapter(data.chapter)
